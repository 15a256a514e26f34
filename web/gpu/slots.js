// Chooses which map goes into each slot of a three.js material, in the form that three.js reads.
import { hasSignedNormals, partsOf, unpremultiply } from "./surface.js";

/**
 * @typedef {import("./texels.js").Uncompressed} Uncompressed
 * @typedef {import("./surface.js").Source} Source
 * @typedef {object} Plan
 * @property {Record<string, number | undefined>} slots The place of each slot's map.
 * @property {"solid" | "cut-out" | "blended"} blending
 */

const RED = 0;
const GREEN = 1;
const BLUE = 2;
const ALPHA = 3;

/** @param {ArrayLike<number>} rgba */
const oneOf = (rgba) => (rgba instanceof Float32Array ? 1 : 255);

/**
 * Returns the maps, and the slot of each. Maps that have to be made for a slot follow the file's
 * own.
 * @param {import("../texcodec.js").MapInfo[]} stored @param {Uncompressed[]} given The same, as RGBA.
 * @returns {{maps: Uncompressed[], plan: Plan}}
 */
export function planOf(stored, given) {
  const { colour, normal, height, roughness, metalness, occlusion, emission, opacity } =
    partsOf(stored);
  const maps = given.map(inThreeJsForm);
  /** @param {Uncompressed} map */
  const added = (map) => maps.push(map) - 1;
  /** @param {Source | undefined} source @param {number} channel Where three.js looks for it. */
  const single = (source, channel) =>
    !source || isInPlace(maps[source.index], source, channel)
      ? source?.index
      : added(asGrey(maps[source.index], source));
  const alphaMap = opacity?.index === colour?.index ? undefined : single(opacity, GREEN);
  const hasStrayAlpha = alphaMap !== undefined && colour && maps[colour.index].alpha;
  const slots = {
    map: hasStrayAlpha ? added(asSolid(maps[colour.index])) : colour?.index,
    normalMap: normal?.index,
    bumpMap: normal ? undefined : single(height, RED),
    roughnessMap: single(roughness, GREEN),
    metalnessMap: single(metalness, BLUE),
    aoMap: single(occlusion, RED),
    emissiveMap: emission?.index,
    alphaMap,
  };
  const blending = opacity ? blendingOf(maps[opacity.index].pixels, opacity.channel) : "solid";
  return { maps, plan: { slots, blending } };
}

/**
 * Returns the map as three.js takes it: with straight alpha for a base colour, and normals in 0..1.
 * @param {Uncompressed} map @returns {Uncompressed}
 */
function inThreeJsForm(map) {
  if (hasSignedNormals(map))
    for (let i = 0; i < map.pixels.length; i++)
      if (i % 4 < ALPHA) map.pixels[i] = (map.pixels[i] + 1) / 2;
  if (map.alpha !== "premultiplied" || map.holds[0] !== "colour") return map;
  unpremultiply(map.pixels);
  return { ...map, alpha: "opacity" };
}

/** @param {Uncompressed} map @param {Source} source @param {number} wanted */
function isInPlace({ holds }, { channel, isInverted }, wanted) {
  return !isInverted && channel < ALPHA && holds[wanted] === holds[channel];
}

/** @param {Uncompressed} map @param {Source} source @returns {Uncompressed} */
function asGrey(map, { channel, isInverted }) {
  const [pixels, one] = [map.pixels.slice(), oneOf(map.pixels)];
  for (let i = 0; i < pixels.length; i += 4) {
    const value = pixels[i + channel];
    pixels[i] = pixels[i + GREEN] = pixels[i + BLUE] = isInverted ? one - value : value;
    pixels[i + ALPHA] = one;
  }
  const content = map.holds[channel];
  const holds = [content, content, content, /** @type {const} */ ("data")];
  return { ...map, pixels, holds, alpha: null, space: "linear" };
}

/**
 * Returns the colour with solid alpha, since three.js would multiply the opacity map by it.
 * @param {Uncompressed} map
 */
function asSolid(map) {
  const pixels = map.pixels.slice();
  for (let i = ALPHA; i < pixels.length; i += 4) pixels[i] = oneOf(pixels);
  return { ...map, pixels, holds: map.holds.with(ALPHA, "data"), alpha: null };
}

/**
 * Returns how to blend. A cut-out needs no sorting, so alpha is blended only if much of it is soft.
 * @param {ArrayLike<number>} rgba @param {number} channel
 */
function blendingOf(rgba, channel) {
  const one = oneOf(rgba);
  let [soft, solid] = [0, 0];
  for (let i = channel; i < rgba.length; i += 4) {
    if (rgba[i] >= one) solid++;
    else if (rgba[i] > 0) soft++;
  }
  return soft > solid ? "blended" : 4 * solid < rgba.length ? "cut-out" : "solid";
}
