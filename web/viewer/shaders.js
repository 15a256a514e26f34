// The viewer's shaders. Each cell is one rectangle, either shown as it is or lit.

export const PARTS = /** @type {const} */ ([
  "colour",
  "normal",
  "height",
  "roughness",
  "metalness",
  "occlusion",
  "emission",
  "opacity",
]);

export const VERTEX_SHADER = `#version 300 es
uniform vec4 place, span; // Left, top, right and bottom: in the window, and in the textures.
out vec2 uv, position;
void main() {
  vec2 corner = vec2(gl_VertexID & 1, gl_VertexID >> 1);
  uv = mix(span.xy, span.zw, corner);
  position = mix(place.xy, place.zw, corner);
  gl_Position = vec4(position, 0, 1);
}`;

export const FRAGMENT_SHADER = `#version 300 es
precision highp float;
${PARTS.map((part) => `uniform sampler2D ${part}Map; uniform bool ${part}Given; uniform vec4 ${part}Pick;`).join("\n")}
uniform bool isLit, isColourLinear, isEmissionLinear;
uniform float greenUp, aspect;
uniform vec2 light;
in vec2 uv, position;
out vec4 result;
const float GAMMA = 2.2, RELIEF = 12.0, LIGHT_HEIGHT = 0.8, SUN = 1.5, AMBIENT = 0.12, EYE_HEIGHT = 3.0;

// The pick selects a channel. A negative one holds the opposite, as gloss does of roughness.
float picked(sampler2D map, vec4 pick, vec2 place) {
  return dot(texture(map, place), pick) + float(any(lessThan(pick, vec4(0))));
}

vec3 asLight(vec3 coded, bool isLinear) {
  return isLinear ? coded : pow(coded, vec3(GAMMA));
}

vec3 surfaceNormal() {
  if (normalGiven) return normalize((2.0 * texture(normalMap, uv).rgb - 1.0) * vec3(1, greenUp, 1));
  if (!heightGiven) return vec3(0, 0, 1);
  vec2 texel = 1.0 / vec2(textureSize(heightMap, 0));
  vec2 next = vec2(picked(heightMap, heightPick, uv + vec2(texel.x, 0)), picked(heightMap, heightPick, uv - vec2(0, texel.y)));
  return normalize(vec3(RELIEF * (picked(heightMap, heightPick, uv) - next), 1));
}

// Lambert's term and a GGX highlight.
vec3 lit(vec3 albedo) {
  vec3 orm = vec3(1, 0.7, 0);
  if (occlusionGiven) orm.r = picked(occlusionMap, occlusionPick, uv);
  if (roughnessGiven) orm.g = picked(roughnessMap, roughnessPick, uv);
  if (metalnessGiven) orm.b = picked(metalnessMap, metalnessPick, uv);
  vec3 normal = surfaceNormal(), toLight = normalize(vec3((light - position) * vec2(aspect, 1), LIGHT_HEIGHT));
  vec3 halfway = normalize(toLight + normalize(vec3(-position * vec2(aspect, 1), EYE_HEIGHT)));
  float spread = pow(max(orm.g, 0.1), 4.0), facing = max(dot(normal, halfway), 0.0);
  float highlight = spread / pow(facing * facing * (spread - 1.0) + 1.0, 2.0) / 4.0;
  vec3 direct = albedo * (1.0 - orm.b) + mix(vec3(0.04), albedo, orm.b) * highlight;
  vec3 glow = emissionGiven ? asLight(texture(emissionMap, uv).rgb, isEmissionLinear) : vec3(0);
  return SUN * max(dot(normal, toLight), 0.0) * direct + AMBIENT * orm.r * albedo + glow;
}

void main() {
  vec3 colour = colourGiven ? texture(colourMap, uv).rgb : vec3(0.6);
  vec3 albedo = asLight(colour, isColourLinear);
  if (isLit || isColourLinear) colour = pow(isLit ? lit(albedo) : albedo, vec3(1.0 / GAMMA));
  float opacity = opacityGiven ? picked(opacityMap, opacityPick, uv) : 1.0;
  ivec2 square = ivec2(gl_FragCoord.xy) / 12;
  result = vec4(mix(vec3(0.4 + 0.1 * float((square.x + square.y) & 1)), colour, opacity), 1);
}`;
