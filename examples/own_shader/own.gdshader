// A shader of your own for Godot, which shows the first layer of a terrain. Put it into the folder
// that `texcodec export` wrote, and give its uniforms tables.tres, colours.tres and details.tres.
shader_type spatial;
render_mode unshaded;

#include "terrain.gdshaderinc"

uniform sampler2DArray layer_tables : filter_nearest;
uniform sampler2DArray layer_colours : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray layer_details : filter_linear_mipmap_anisotropic, repeat_enable;

void fragment() {
    TxcSurface first = txcLayer(layer_tables, layer_colours, layer_details, 0, UV, dFdx(UV), dFdy(UV), 0u, 1.0);
    ALBEDO = OUTPUT_IS_SRGB ? first.coded : first.colour;
}
