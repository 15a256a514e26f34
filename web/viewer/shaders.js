// Holds the viewer's shaders. Each cell is one rectangle, either shown as it is or lit. The ground
// is one rectangle too, whose pixels each follow their own line of sight.
import { ENDLESS_GLSL } from "../glsl.js";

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
precision highp int;
precision highp sampler2D;
${ENDLESS_GLSL}
uniform sampler2D table;
uniform bool isEndless, isGround, isVaried;
uniform ivec2 origin;
uniform uint seed;
uniform vec4 eye; // Its place and its height in sides of the picture, and the picture's aspect.
uniform vec2 gaze; // Heading and pitch.
${PARTS.map((part) => `uniform sampler2D ${part}Map; uniform bool ${part}Given; uniform vec4 ${part}Pick;`).join("\n")}
uniform bool isLit, isColourLinear, isEmissionLinear;
uniform float greenUp, aspect;
uniform vec2 light;
in vec2 uv, position;
out vec4 result;
const float GAMMA = 2.2, RELIEF = 12.0, LIGHT_HEIGHT = 0.8, SUN = 1.5, AMBIENT = 0.12, EYE_HEIGHT = 3.0;
const float FOCAL_LENGTH = 1.9, CLEAR_HEIGHTS = 45.0;
const vec3 HAZE = vec3(0.78, 0.84, 0.9), SKY = vec3(0.42, 0.6, 0.85), TO_SUN = vec3(0.5, 0.35, 0.79);
TxcTaps taps;

vec4 fetched(sampler2D map, vec2 shift) {
  TxcTaps shifted = taps;
  shifted.upper += shift.xyxy;
  shifted.lower += shift.xyxy;
  return txcSample(map, shifted);
}

// The pick selects a channel. A negative one holds the opposite, as gloss does of roughness.
float picked(sampler2D map, vec4 pick, vec2 shift) {
  return dot(fetched(map, shift), pick) + float(any(lessThan(pick, vec4(0))));
}

vec3 asLight(vec3 coded, bool isLinear) {
  return isLinear ? coded : pow(coded, vec3(GAMMA));
}

vec3 surfaceNormal() {
  if (normalGiven) return normalize((2.0 * fetched(normalMap, vec2(0)).rgb - 1.0) * vec3(1, greenUp, 1));
  if (!heightGiven) return vec3(0, 0, 1);
  vec2 texel = 1.0 / vec2(textureSize(heightMap, 0));
  vec2 next = vec2(picked(heightMap, heightPick, vec2(texel.x, 0)), picked(heightMap, heightPick, -vec2(0, texel.y)));
  return normalize(vec3(RELIEF * (picked(heightMap, heightPick, vec2(0)) - next), 1));
}

// Lambert's term and a GGX highlight.
vec3 lit(vec3 albedo, vec3 toLight, vec3 toEye) {
  vec3 orm = vec3(1, 0.7, 0);
  if (occlusionGiven) orm.r = picked(occlusionMap, occlusionPick, vec2(0));
  if (roughnessGiven) orm.g = picked(roughnessMap, roughnessPick, vec2(0));
  if (metalnessGiven) orm.b = picked(metalnessMap, metalnessPick, vec2(0));
  vec3 normal = surfaceNormal(), halfway = normalize(toLight + toEye);
  float spread = pow(max(orm.g, 0.1), 4.0), facing = max(dot(normal, halfway), 0.0);
  float highlight = spread / pow(facing * facing * (spread - 1.0) + 1.0, 2.0) / 4.0;
  vec3 direct = albedo * (1.0 - orm.b) + mix(vec3(0.04), albedo, orm.b) * highlight;
  vec3 glow = emissionGiven ? asLight(fetched(emissionMap, vec2(0)).rgb, isEmissionLinear) : vec3(0);
  return SUN * max(dot(normal, toLight), 0.0) * direct + AMBIENT * orm.r * albedo + glow;
}

// East, north and up.
vec3 sightLine() {
  vec3 ray = normalize(vec3(position.x * aspect, FOCAL_LENGTH, position.y));
  vec2 cosines = cos(gaze), sines = sin(gaze);
  ray.yz = mat2(cosines.y, sines.y, -sines.y, cosines.y) * ray.yz;
  ray.xy = mat2(cosines.x, -sines.x, sines.x, cosines.x) * ray.xy;
  return ray;
}

void main() {
  vec3 ray = sightLine();
  float heights = 1.0 / max(-ray.z, 0.002);
  vec2 place = isGround ? eye.xy + eye.z * heights * ray.xy * vec2(1.0, -eye.w) : uv;
  vec2 dx = dFdx(place), dy = dFdy(place);
  taps = TxcTaps(vec4(1, 0, 0, 0), place.xyxy, place.xyxy, dx, dy, vec3(1));
  if (isEndless) taps = txcTaps(table, place, dx, dy, origin, seed, float(isVaried));
  vec3 toLight = isGround ? TO_SUN : normalize(vec3((light - position) * vec2(aspect, 1), LIGHT_HEIGHT));
  vec3 toEye = isGround ? -ray : normalize(vec3(-position * vec2(aspect, 1), EYE_HEIGHT));
  vec3 colour = colourGiven ? max(txcVaried(fetched(colourMap, vec2(0)).rgb, taps), 0.0) : vec3(0.6);
  vec3 albedo = asLight(colour, isColourLinear);
  if (isLit || isColourLinear) colour = pow(isLit ? lit(albedo, toLight, toEye) : albedo, vec3(1.0 / GAMMA));
  float opacity = opacityGiven ? picked(opacityMap, opacityPick, vec2(0)) : 1.0;
  ivec2 square = ivec2(gl_FragCoord.xy) / 12;
  result = vec4(mix(vec3(0.4 + 0.1 * float((square.x + square.y) & 1)), colour, opacity), 1);
  vec3 air = mix(HAZE, SKY, sqrt(max(ray.z, 0.0)));
  if (isGround) result.rgb = mix(air, result.rgb, exp(-pow(heights / CLEAR_HEIGHTS, 1.5)));
}`;
