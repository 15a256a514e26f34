// Holds the shaders that light a model's metallic and rough materials. All light is in view space.

// The slots that are drawn, in the order of the shader's maps, and whether each holds sRGB.
export const MODEL_SLOTS = {
  baseColorTexture: true,
  metallicRoughnessTexture: false,
  normalTexture: false,
  occlusionTexture: false,
  emissiveTexture: true,
};

export const MODEL_VERTEX_SHADER = `#version 300 es
layout(location = 0) in vec3 POSITION;
in vec3 NORMAL;
in vec4 COLOR_0;
in vec2 TEXCOORD_0, TEXCOORD_1, TEXCOORD_2;
uniform mat4 view, world;
uniform vec4 lens;
uniform mat3x2 transforms[5];
uniform int uvSets[5];
out vec3 place, smoothNormal;
out vec4 tint;
out vec2 uvs[5];
const float NEAR = 0.5;
void main() {
  place = (view * world * vec4(POSITION, 1)).xyz;
  smoothNormal = transpose(inverse(mat3(view * world))) * NORMAL;
  smoothNormal /= max(length(smoothNormal), 1e-20);
  tint = COLOR_0;
  for (int n = 0; n < 5; n++)
    uvs[n] = transforms[n] * vec3(uvSets[n] == 0 ? TEXCOORD_0 : uvSets[n] == 1 ? TEXCOORD_1 : TEXCOORD_2, 1);
  gl_Position = vec4(lens.xy * place.xy - lens.zw * place.z, -place.z - 2.0 * NEAR, -place.z);
}`;

export const MODEL_FRAGMENT_SHADER = `#version 300 es
precision highp float;
in vec3 place, smoothNormal;
in vec4 tint;
in vec2 uvs[5];
uniform sampler2D maps[5];
uniform vec4 baseColour;
// Metalness, roughness, the scale of normals, and the strength of occlusion.
uniform vec4 surface;
uniform vec3 emission, light;
uniform float cutoff;
uniform bool isUnlit;
out vec4 colour;
const float SUN = 0.7;
const float SKY = 0.3;
const float MIN_ROUGHNESS = 0.1;
const vec3 DIELECTRIC = vec3(0.04);

vec3 shadingNormal() {
  vec3 across = dFdx(place), up = dFdy(place), face = normalize(cross(across, up));
  vec3 normal = length(smoothNormal) > 0.0 ? normalize(smoothNormal) : face;
  normal = dot(normal, face) < 0.0 ? -normal : normal;
  // The directions in which u and v grow. A map's green points against v.
  mat2x3 growth = mat2x3(cross(up, normal), cross(normal, across)) * transpose(mat2(dFdx(uvs[2]), dFdy(uvs[2])));
  vec3 bump = 2.0 * texture(maps[2], uvs[2]).xyz - 1.0;
  float size = max(length(growth[0]), length(growth[1]));
  if (surface.z == 0.0 || size == 0.0) return normal;
  return normalize(growth * (bump.xy * vec2(1, -1)) * surface.z / size + bump.z * normal);
}

// Returns GGX's highlight, with Hammon's visibility.
float highlight(vec3 normal, vec3 eye, float roughness) {
  float alpha = pow(max(roughness, MIN_ROUGHNESS), 2.0), toHalf = max(dot(normal, normalize(eye + light)), 0.0);
  float toLight = max(dot(normal, light), 1e-3), toEye = max(dot(normal, eye), 1e-3);
  float spread = alpha / (toHalf * toHalf * (alpha * alpha - 1.0) + 1.0);
  return 0.5 * spread * spread / mix(2.0 * toLight * toEye, toLight + toEye, alpha);
}

void main() {
  vec4 base = baseColour * tint * texture(maps[0], uvs[0]);
  vec2 metalRough = surface.xy * texture(maps[1], uvs[1]).bg;
  vec3 normal = shadingNormal(), diffuse = base.rgb * (1.0 - metalRough.x);
  vec3 specular = mix(DIELECTRIC, base.rgb, metalRough.x);
  float sky = SKY * (1.0 + 0.5 * normal.y) * mix(1.0, texture(maps[3], uvs[3]).r, surface.w);
  vec3 direct = diffuse + specular * highlight(normal, normalize(-place), metalRough.y);
  vec3 lit = SUN * max(dot(normal, light), 0.0) * direct + sky * (diffuse + specular);
  lit += emission * texture(maps[4], uvs[4]).rgb;
  if (base.a < cutoff) discard;
  colour = vec4(pow(isUnlit ? base.rgb : lit, vec3(1.0 / 2.2)), base.a);
}`;
