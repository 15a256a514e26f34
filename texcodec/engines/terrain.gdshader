// A terrain of endless layers, written by `texcodec export`. It needs Godot 4.4 or later.
shader_type spatial;

$include

// Red, green, blue and alpha are the weights of the first four layers, and then of the next four.
uniform sampler2D weights : hint_default_transparent, filter_linear, repeat_disable;
uniform sampler2D more_weights : hint_default_transparent, filter_linear, repeat_disable;
// How many times each layer's picture fits into one unit of UV or, if triplanar, of the world.
uniform vec4 scales = vec4(1.0);
uniform vec4 more_scales = vec4(1.0);
uniform ivec4 seeds = ivec4(0, 1, 2, 3);
uniform ivec4 more_seeds = ivec4(4, 5, 6, 7);
// How far the higher of two layers wins where they meet.
uniform float by_height : hint_range(0.0, 2.0) = 1.0;
// The strength of the large blotches.
uniform float variation : hint_range(0.0, 4.0) = 1.0;
uniform bool triplanar = false;
uniform sampler2DArray layer_tables : filter_nearest, repeat_disable;
uniform sampler2DArray layer_colours : source_color, filter_linear_mipmap_anisotropic, repeat_enable;
uniform sampler2DArray layer_details : filter_linear_mipmap_anisotropic, repeat_enable;

const int LAYER_COUNT = $count;

varying vec3 world_position;

void vertex() {
    world_position = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz;
}

void fragment() {
    mat3 to_world = mat3(INV_VIEW_MATRIX);
    vec3 normal = normalize(to_world * NORMAL);
    vec4 more = LAYER_COUNT > 4 ? texture(more_weights, UV) : vec4(0.0);
    TxcLayers layers = TxcLayers(texture(weights, UV), more, scales, more_scales, seeds, more_seeds, LAYER_COUNT, by_height, variation);
    TxcFrame frame = TxcFrame(world_position, to_world * dFdx(VERTEX), to_world * dFdy(VERTEX), normal, UV, dFdx(UV), dFdy(UV), triplanar);
    TxcGround ground = txcGround(layer_tables, layer_colours, layer_details, layers, frame);
    NORMAL = mat3(VIEW_MATRIX) * normalize(normal + ground.tilt);
    // The Compatibility renderer takes colour in sRGB, and the others as light.
    ALBEDO = OUTPUT_IS_SRGB ? ground.coded : ground.colour;
    ROUGHNESS = ground.roughness;
    AO = ground.occlusion;
}
