// Turns a decoded map into a three.js texture.
import * as THREE from "three";
import { BLOCK_FORMATS } from "../decoder/formats.js";
import { drawable } from "./exporting.js";

/** @param {import("../texcodec.js").BlockFormat} name */
const formatOf = (name) =>
  /** @type {THREE.CompressedPixelFormat} */ (BLOCK_FORMATS[name].glFormat);

/** @param {import("../gpu/texels.js").Uncompressed} map */
function plainTexture({ pixels, width, height }) {
  const texture = new THREE.DataTexture(pixels, width, height);
  if (pixels instanceof Float32Array) texture.type = THREE.FloatType;
  if (pixels instanceof Uint16Array) texture.type = THREE.HalfFloatType;
  if (pixels instanceof Uint8Array) texture.image = drawable({ data: pixels, width, height });
  texture.generateMipmaps = true;
  return texture;
}

/**
 * Returns a map's texture. Blocks must have been flipped already, as `flipY` will say.
 * @param {import("../gpu/texels.js").Texels} map
 * @param {import("../texcodec.js").Header} header
 */
export function textureOf(map, { tilesAcross, tilesDown }) {
  const texture =
    "mipmaps" in map
      ? new THREE.CompressedTexture(map.mipmaps, map.width, map.height, formatOf(map.format))
      : plainTexture(map);
  texture.name = map.name;
  if (map.space === "srgb") texture.colorSpace = THREE.SRGBColorSpace;
  texture.wrapS = tilesAcross ? THREE.RepeatWrapping : THREE.ClampToEdgeWrapping;
  texture.wrapT = tilesDown ? THREE.RepeatWrapping : THREE.ClampToEdgeWrapping;
  texture.magFilter = THREE.LinearFilter;
  texture.minFilter = THREE.LinearMipmapLinearFilter;
  texture.flipY = texture.needsUpdate = true;
  return texture;
}
