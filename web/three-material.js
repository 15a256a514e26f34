// From a decoded material to a MeshStandardMaterial.
import * as THREE from "three";
import { hasSignedNormals, partsOf, unpremultiply } from "./surface.js";
import { filled } from "./three-texture.js";

/** @typedef {import("./pool.js").Texels} Texels @typedef {import("./surface.js").Source} Source */

const CUT_OUT_THRESHOLD = 0.5;
const [RED, GREEN, BLUE, ALPHA] = [0, 1, 2, 3];

/** @param {ArrayLike<number>} rgba */
const oneOf = (rgba) => (rgba instanceof Float32Array ? 1 : 255);

/** @param {import("./pool.js").Decoded} decoded */
export function materialOf({ header, maps }) {
  const parts = partsOf(maps);
  maps.forEach(toUsualForm);
  /** @param {Texels} map */
  const textureOf = (map) => filled(new THREE.DataTexture(), map, header);
  const textures = maps.map(textureOf);
  /** @param {Source | undefined} source */
  const whole = (source) => (source ? textures[source.index] : null);
  /** @param {Source | undefined} source @param {number} channel Where three.js looks for it. */
  const single = (source, channel) =>
    !source || isInPlace(maps[source.index], source, channel)
      ? whole(source)
      : textureOf(asGrey(maps[source.index], source));
  const isAlphaOfColour = parts.opacity?.index === parts.colour?.index;
  const material = new THREE.MeshStandardMaterial({
    map: whole(parts.colour),
    normalMap: whole(parts.normal),
    bumpMap: parts.normal ? null : single(parts.height, RED),
    roughnessMap: single(parts.roughness, GREEN),
    metalnessMap: single(parts.metalness, BLUE),
    aoMap: single(parts.occlusion, RED),
    emissiveMap: whole(parts.emission),
    alphaMap: isAlphaOfColour ? null : single(parts.opacity, GREEN),
  });
  if (material.alphaMap && parts.colour && maps[parts.colour.index].alpha)
    material.map = textureOf(asSolid(maps[parts.colour.index]));
  if (material.metalnessMap) material.metalness = 1;
  if (material.emissiveMap) material.emissive.set("white");
  if (parts.normal && maps[parts.normal.index].green === "down") material.normalScale.y = -1;
  if (parts.opacity) setBlending(material, maps[parts.opacity.index].pixels, parts.opacity.channel);
  // Not enumerable, since three.js copies userData through JSON.
  Object.defineProperty(material.userData, "maps", { value: textures });
  return material;
}

/** three.js takes straight alpha for a base colour, and normals in 0..1. @param {Texels} map */
function toUsualForm(map) {
  if (map.alpha === "premultiplied" && map.holds[0] === "colour") unpremultiply(map.pixels);
  if (hasSignedNormals(map))
    for (let i = 0; i < map.pixels.length; i++)
      if (i % 4 < ALPHA) map.pixels[i] = (map.pixels[i] + 1) / 2;
}

/** @param {Texels} map @param {Source} source @param {number} wanted */
function isInPlace({ holds, channels }, { channel, isInverted }, wanted) {
  return !isInverted && channel < ALPHA && (channels < 3 || holds[wanted] === holds[channel]);
}

/** @param {Texels} map @param {Source} source @returns {Texels} */
function asGrey(map, { channel, isInverted }) {
  const [pixels, one] = [map.pixels.slice(), oneOf(map.pixels)];
  for (let i = 0; i < pixels.length; i += 4) {
    const value = pixels[i + channel];
    pixels[i] = pixels[i + GREEN] = pixels[i + BLUE] = isInverted ? one - value : value;
    pixels[i + ALPHA] = one;
  }
  return { ...map, pixels, space: "linear" };
}

/** three.js would multiply the opacity map by whatever the colour has in alpha. @param {Texels} map */
function asSolid(map) {
  const pixels = map.pixels.slice();
  for (let i = ALPHA; i < pixels.length; i += 4) pixels[i] = oneOf(pixels);
  return { ...map, pixels };
}

/**
 * A cut-out needs no sorting, so alpha is blended only if much of it is soft.
 * @param {THREE.Material} material @param {ArrayLike<number>} rgba @param {number} channel
 */
function setBlending(material, rgba, channel) {
  const one = oneOf(rgba);
  let [soft, solid] = [0, 0];
  for (let i = channel; i < rgba.length; i += 4) {
    if (rgba[i] >= one) solid++;
    else if (rgba[i] > 0) soft++;
  }
  if (soft > solid) material.transparent = true;
  else if (4 * solid < rgba.length) material.alphaTest = CUT_OUT_THRESHOLD;
}
