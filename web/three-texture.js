// From a decoded map to a three.js texture.
import * as THREE from "three";

/**
 * @param {THREE.DataTexture} texture
 * @param {import("./pool.js").Texels} map
 * @param {import("./texcodec.js").Header} header
 */
export function filled(
  texture,
  { name, space, width, height, pixels },
  { tilesAcross, tilesDown },
) {
  texture.name = name;
  texture.image = { data: pixels, width, height };
  if (pixels instanceof Float32Array) {
    texture.type = THREE.FloatType;
    // Half floats can be filtered everywhere, and the upload converts to them.
    texture.internalFormat = "RGBA16F";
  }
  if (space === "srgb") texture.colorSpace = THREE.SRGBColorSpace;
  texture.wrapS = tilesAcross ? THREE.RepeatWrapping : THREE.ClampToEdgeWrapping;
  texture.wrapT = tilesDown ? THREE.RepeatWrapping : THREE.ClampToEdgeWrapping;
  texture.magFilter = THREE.LinearFilter;
  texture.minFilter = THREE.LinearMipmapLinearFilter;
  texture.flipY = texture.generateMipmaps = texture.needsUpdate = true;
  return texture;
}
