// An endless surface, written by `texcodec export`. It needs Godot 4.4 or later.
shader_type spatial;

$include

// Each seed is another plane.
uniform int seed = 0;
// How many times the source's picture fits into one unit of UV or, if triplanar, of the world.
uniform float scale = 1.0;
// The strength of the large blotches.
uniform float variation : hint_range(0.0, 4.0) = 1.0;
uniform bool triplanar = false;
// In texels. It moves the plane with no loss of precision.
uniform ivec2 origin = ivec2(0, 0);
uniform float relief : hint_range(0.0, 4.0) = 1.0;
uniform sampler2D endless_table : filter_nearest, repeat_disable;
$uniforms

varying vec3 world_position;

void vertex() {
    world_position = (MODEL_MATRIX * vec4(VERTEX, 1.0)).xyz;
}

void fragment() {
    vec3 normal = normalize(mat3(INV_VIEW_MATRIX) * NORMAL);
    vec3 position_dx = mat3(INV_VIEW_MATRIX) * dFdx(VERTEX);
    vec3 position_dy = mat3(INV_VIEW_MATRIX) * dFdy(VERTEX);
    vec2 uv_dx = dFdx(UV);
    vec2 uv_dy = dFdy(UV);
    vec3 colour = vec3($colour);
    vec3 emission = vec3(0.0);
    vec3 tilt = vec3(0.0);
    float roughness = $roughness;
    float occlusion = $occlusion;
    float metalness = 0.0;
    float opacity = 0.0;
    float height = 0.0;
    for (int axis = 0; axis < (triplanar ? 3 : 1); axis++) {
        TxcSide side = txcMappedSide(position_dx, position_dy, uv_dx, uv_dy);
        vec2 place = UV;
        vec2 dx = uv_dx;
        vec2 dy = uv_dy;
        if (triplanar) {
            side = txcTriplanarSide(normal, axis);
            place = txcProjected(world_position, side);
            dx = txcProjected(position_dx, side);
            dy = txcProjected(position_dy, side);
        }
        if (side.weight <= 0.0) continue;
        TxcTaps taps = txcTaps(endless_table, scale * place, scale * dx, scale * dy, origin, uint(seed), variation);
$sampling
    }
    // A height map stands in for missing normals. Its whole range is 2% of the picture's side.
    vec3 slope = dFdx(height) * cross(position_dy, normal) + dFdy(height) * cross(normal, position_dx);
    float area = dot(position_dx, cross(position_dy, normal));
    float side_length = triplanar ? 1.0 : length(position_dx) / max(length(uv_dx), 1e-12);
    tilt -= 0.02 * side_length / scale * slope * sign(area) / max(abs(area), 1e-20);
    NORMAL = mat3(VIEW_MATRIX) * normalize(normal + relief * tilt);
    ALBEDO = colour;
    EMISSION = emission;
    ROUGHNESS = roughness;
    METALLIC = metalness;
    AO = occlusion;
$cut_out}
