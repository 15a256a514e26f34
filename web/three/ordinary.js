// Makes a decoded texture, and each clone of it, behave as one from an image file does.
import * as THREE from "three";
import { exportUpright } from "./exporting.js";
import { watch } from "./watch.js";

/** @typedef {(isFlipped: boolean) => Promise<THREE.Texture>} Decode */

const PANORAMAS = [THREE.EquirectangularReflectionMapping, THREE.EquirectangularRefractionMapping];

/** @param {any} texture */
const hasBlocks = (texture) => !!texture.isCompressedTexture;

/**
 * Gives a texture, and its clones, what three.js does only for images. It may have blocks now and
 * plain pixels later, or the reverse, since a preview's size differs from the whole file's.
 * @template {THREE.Texture} T
 * @param {T} texture @param {Decode} [decode] Makes its blocks again, either way up.
 */
export function asOrdinary(texture, decode) {
  if (decode) followFlips(texture, decode);
  followMapping(texture);
  exportUpright(texture);
  texture.clone = () => {
    const empty = hasBlocks(texture)
      ? new THREE.CompressedTexture([], 1, 1)
      : new THREE.DataTexture();
    return /** @type {any} */ (asOrdinary(empty.copy(/** @type {any} */ (texture)), decode));
  };
  return texture;
}

/**
 * Makes a texture's blocks again whenever its `flipY` changes, since the GPU cannot flip them.
 * @param {THREE.Texture} texture @param {Decode} decode
 */
function followFlips(texture, decode) {
  let wanted = texture.flipY;
  async function follow() {
    if (wanted === texture.flipY) return;
    const isFlipped = (wanted = texture.flipY);
    if (!hasBlocks(texture)) return;
    const { mipmaps, source } = await decode(isFlipped);
    if (isFlipped !== wanted) return;
    // Clones share one source, and three.js uploads a source only once.
    texture.dispose();
    Object.assign(texture, { mipmaps, source, needsUpdate: true });
  }
  watch(texture, "flipY", () => follow().catch(console.error));
}

/**
 * Turns a panorama's mipmaps off. The cube that three.js makes of it takes its filter, but would
 * have no mipmaps, and be black.
 * @param {THREE.Texture} texture
 */
function followMapping(texture) {
  function follow() {
    const isPanorama = PANORAMAS.some((each) => each === texture.mapping);
    if (isPanorama && hasBlocks(texture) && texture.minFilter !== THREE.NearestFilter)
      texture.minFilter = THREE.LinearFilter;
  }
  watch(texture, "mapping", follow);
  follow();
}
