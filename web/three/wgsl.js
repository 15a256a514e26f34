// Holds the WGSL functions through which TSL calls the endless shader and that of a terrain.

const ARRAYS = `tables: texture_2d_array<f32>, colours: texture_2d_array<f32>,
  details: texture_2d_array<f32>, state: sampler`;
const FRAME = "position: vec3f, normal: vec3f, meshUv: vec2f, triplanar: i32";

export const LAYER_FUNCTION = `fn txcLayerNode(${ARRAYS}, layer: i32, place: vec2f, seed: u32, variation: f32) -> mat4x4f {
  let found = txcLayer(tables, colours, details, state, layer, place, dpdx(place), dpdy(place), seed, variation);
  return mat4x4f(vec4f(found.colour, found.height), vec4f(found.normal, found.roughness, found.occlusion), vec4f(), vec4f());
}`;

export const GROUND_FUNCTION = `fn txcGroundNode(${ARRAYS}, ${FRAME}, lowWeights: vec4f, highWeights: vec4f,
  lowScales: vec4f, highScales: vec4f, lowSeeds: vec4i, highSeeds: vec4i, count: i32, byHeight: f32, variation: f32) -> mat4x4f {
  let uv = vec2f(meshUv.x, 1.0 - meshUv.y);
  let layers = TxcLayers(lowWeights, highWeights, lowScales, highScales, lowSeeds, highSeeds, count, byHeight, variation);
  let frame = TxcFrame(position, dpdx(position), dpdy(position), normal, uv, dpdx(uv), dpdy(uv), triplanar > 0);
  let ground = txcGround(tables, colours, details, state, layers, frame);
  return mat4x4f(vec4f(ground.colour, 1.0), vec4f(ground.tilt, ground.roughness), vec4f(1.0), vec4f(ground.occlusion));
}`;

// What each slot of a material adds, from its `texel`, on each side of a triplanar mapping.
const USES = {
  map: "colour += side.weight * texel * vec4f(txcGain(taps), 1.0);",
  alphaMap: "opacity += side.weight * texel.g;",
  aoMap: "occlusion += side.weight * texel.r;",
  bumpMap: "height += side.weight * texel.r;",
  emissiveMap: "emission += side.weight * texel.rgb;",
  metalnessMap: "metalness += side.weight * texel.b;",
  roughnessMap: "roughness += side.weight * texel.g;",
  normalMap: "tilt += side.weight * txcTilt(0.5 + normalScale * (texel.rg - 0.5), side);",
};

/**
 * Returns the function for a material's own maps, and the slots that it takes.
 * @param {Partial<Record<keyof typeof USES, unknown>>} material
 */
export function endlessFunction(material) {
  const slots = /** @type {(keyof typeof USES)[]} */ (Object.keys(USES)).filter(
    (slot) => material[slot],
  );
  const start = (/** @type {keyof typeof USES} */ slot) => (material[slot] ? "0.0" : "1.0");
  const text = `fn txcEndlessNode(table: texture_2d<f32>, state: sampler, ${FRAME}, origin: vec2i, seed: u32, scale: f32,
  variation: f32, normalScale: vec2f, bumpScale: f32, ${slots.map((slot) => `${slot}: texture_2d<f32>`)}) -> mat4x4f {
  let uv = vec2f(meshUv.x, 1.0 - meshUv.y);
  let uvDx = dpdx(uv);
  let uvDy = dpdy(uv);
  let positionDx = dpdx(position);
  let positionDy = dpdy(position);
  var colour = vec4f(${start("map")});
  var emission = vec3f(${start("emissiveMap")});
  var opacity = ${start("alphaMap")};
  var occlusion = ${start("aoMap")};
  var metalness = ${start("metalnessMap")};
  var roughness = ${start("roughnessMap")};
  var height = 0.0;
  var tilt = vec3f();
  for (var axis = 0; axis <= 2 * triplanar; axis++) {
    var side = txcMappedSide(positionDx, positionDy, uvDx, uvDy);
    var place = mat3x2f(uv, uvDx, uvDy);
    if (triplanar > 0) {
      side = txcTriplanarSide(normal, axis);
      place = mat3x2f(txcProjected(position, side), txcProjected(positionDx, side), txcProjected(positionDy, side));
    }
    if (side.weight <= 0.0) { continue; }
    let taps = txcTaps(table, scale * place[0], scale * place[1], scale * place[2], origin, seed, variation);
    ${slots.map((slot) => `{ let texel = txcSample(${slot}, state, taps); ${USES[slot]} }`).join("\n")}
  }
  // Bumps are as in three.js: the change of height from one pixel to the next is a slope.
  let alongX = normalize(positionDx);
  let alongY = normalize(positionDy);
  let slope = dpdx(height) * cross(alongY, normal) + dpdy(height) * cross(normal, alongX);
  tilt -= bumpScale * slope / dot(alongX, cross(alongY, normal));
  return mat4x4f(vec4f(colour.rgb, colour.a * opacity), vec4f(tilt, roughness), vec4f(emission, metalness), vec4f(occlusion));
}`;
  return { text, slots };
}
