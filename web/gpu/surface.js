// Chooses which channel of which map plays each part in shading a material. The file says what they
// hold.

/**
 * @typedef {import("../texcodec.js").MapInfo} MapInfo
 * @typedef {Exclude<import("../texcodec.js").Content, "data" | "gloss">} Part
 * @typedef {{index: number, channel: number, isInverted: boolean}} Source `channel` is one of RGBA.
 */

const ALPHA = 3;
// Floats may leave 0..1 by this much and still count as within it.
const OVERSHOOT = 0.01;

/**
 * Returns the source of each part. A map that is not spare goes first, and then one that holds
 * nothing else.
 * @param {MapInfo[]} maps
 * @returns {Partial<Record<Part, Source>>}
 */
export function partsOf(maps) {
  const candidates = maps.flatMap((map, index) =>
    map.holds.map((content, place) => {
      const isAlpha = map.alpha !== null && place === map.channels - 1;
      const rank = 4 * Number(map.isSpare) + 2 * Number(isAlpha) + Number(map.role === "packed");
      const part = content === "gloss" ? "roughness" : content;
      const source = { index, channel: isAlpha ? ALPHA : place, isInverted: content === "gloss" };
      // An emissive map's alpha hides only its own light.
      return { part: isAlpha && map.role === "emission" ? "data" : part, rank, source };
    }),
  );
  const best = candidates.filter(({ part }) => part !== "data").sort((a, b) => a.rank - b.rank);
  return Object.fromEntries(best.reverse().map(({ part, source }) => [part, source]));
}

/**
 * Stretches data that leaves 0..1, such as a terrain's heights, over that range.
 * @param {import("../texcodec.js").Picture} picture
 */
export function stretchedIfOutside(picture) {
  const isLightOrNormal = ["colour", "emission", "normal"].includes(picture.holds[0]);
  const [low, high] = picture.range ?? [0, 1];
  const isOutside = picture.channels === 1 && (low < -OVERSHOOT || high > 1 + OVERSHOOT);
  return isOutside && !isLightOrNormal ? { ...picture, range: null } : picture;
}

/** Returns whether floats hold a normal map's vectors from -1 to 1. @param {MapInfo} map */
export const hasSignedNormals = ({ role, range }) =>
  role === "normal" && !!range && range[0] < -0.5;

/**
 * Divides premultiplied colour by its alpha, in place.
 * @param {Uint8Array | Uint16Array | Float32Array} rgba
 */
export function unpremultiply(rgba) {
  const [one, rounding, most] = rgba instanceof Float32Array ? [1, 0, Infinity] : [255, 0.5, 255];
  for (let i = 0; i < rgba.length; i += 4)
    for (let c = 0; c < ALPHA && rgba[i + ALPHA] > 0; c++)
      rgba[i + c] = Math.min((rgba[i + c] * one) / rgba[i + ALPHA] + rounding, most);
}
