// From a decoded map to a three.js texture.
import * as THREE from "three";

/** @param {import("../texcodec.js").BlockFormat} name */
const formatOf = (name) =>
  ({
    bc1: THREE.RGB_S3TC_DXT1_Format,
    bc4: THREE.RED_RGTC1_Format,
    bc5: THREE.RED_GREEN_RGTC2_Format,
    bc7: THREE.RGBA_BPTC_Format,
    astc: THREE.RGBA_ASTC_4x4_Format,
    // OpenGL's number, since older versions of three.js have no name for it.
    "eac-rg11": /** @type {THREE.CompressedPixelFormat} */ (0x9272),
  })[name];

/** @param {import("../gpu/texels.js").Plain} map */
function plainTexture({ pixels, width, height }) {
  const texture = new THREE.DataTexture(pixels, width, height);
  if (pixels instanceof Float32Array) texture.type = THREE.FloatType;
  if (pixels instanceof Uint16Array) texture.type = THREE.HalfFloatType;
  texture.generateMipmaps = true;
  return texture;
}

/**
 * Blocks must have been flipped already, as `flipY` will say.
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
