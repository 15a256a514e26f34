// Hands a texture out before its file has come, and fills it in later.
import * as THREE from "three";
import { BLOCK_FORMATS } from "../decoder/formats.js";

/**
 * @typedef {{isFlipped: boolean, use?: "any"}} Needs
 * @typedef {(needs: Needs) => Promise<THREE.Texture>} Decode
 */

// What the caller sets of these meanwhile is kept.
const SETTINGS = ["name", "wrapS", "wrapT", "magFilter", "minFilter", "colorSpace", "flipY"];
const TWO_CHANNELS = Object.values(BLOCK_FORMATS).flatMap((each) =>
  each.dropsZ ? each.glFormat : [],
);

/**
 * Returns a texture with no texels yet, of the class that it is likely to need. Renderers go by
 * its two flags and not by its class, so it can be filled with either kind of data.
 * @param {boolean} expectsBlocks
 * @returns {any}
 */
function emptyTexture(expectsBlocks) {
  const empty = new THREE.DataTexture();
  if (!expectsBlocks) return empty;
  const { image, format, unpackAlignment } = empty;
  const flags = { isDataTexture: true, isCompressedTexture: false };
  return Object.assign(new THREE.CompressedTexture([], 1, 1), flags, {
    image,
    format,
    unpackAlignment,
  });
}

/**
 * @param {any} object @param {string} key
 * @param {{onRead?: () => void, onWrite?: () => void}} listeners
 */
function watch(object, key, { onRead, onWrite }) {
  let value = object[key];
  Object.defineProperty(object, key, {
    get: () => (onRead?.(), value),
    set(next) {
      value = next;
      onWrite?.();
    },
  });
}

/** @param {any} object @param {string} key @param {unknown} value */
const setPlainly = (object, key, value) =>
  Object.defineProperty(object, key, { value, writable: true });

export class PendingTexture {
  /** @type {Map<any, Set<string>>} The texture and its clones, with what was set on each. */
  #family = new Map();
  // A shader that is built before the texture is filled would not work out a normal's Z.
  #isFormatRead = false;
  #expectsBlocks;

  /** @param {boolean} expectsBlocks */
  constructor(expectsBlocks) {
    this.#expectsBlocks = expectsBlocks;
    this.texture = emptyTexture(expectsBlocks);
    const { LinearFilter: magFilter, LinearMipmapLinearFilter: minFilter } = THREE;
    Object.assign(this.texture, { magFilter, minFilter, flipY: true, generateMipmaps: true });
    this.#adopt(this.texture, new Set());
  }

  /** @param {THREE.DataTexture} texture @param {Set<string>} chosen */
  #adopt(texture, chosen) {
    this.#family.set(texture, chosen);
    for (const key of SETTINGS) watch(texture, key, { onWrite: () => chosen.add(key) });
    watch(texture, "format", { onRead: () => (this.#isFormatRead = true) });
    texture.clone = () => {
      const clone = emptyTexture(this.#expectsBlocks).copy(texture);
      // There is nothing to upload yet.
      setPlainly(clone, "version", 0);
      this.#adopt(clone, new Set(chosen));
      return clone;
    };
  }

  /** @param {THREE.Texture} texture @returns {Needs} */
  #needsOf({ flipY }) {
    return this.#isFormatRead ? { isFlipped: flipY, use: "any" } : { isFlipped: flipY };
  }

  /** @param {THREE.Texture} ready @param {Needs} given @param {Needs} needs */
  static #suits(ready, given, needs) {
    if (!(ready instanceof THREE.CompressedTexture)) return true;
    return (
      given.isFlipped === needs.isFlipped && !(needs.use && TWO_CHANNELS.includes(ready.format))
    );
  }

  /**
   * Fills the texture and its clones. Blocks are made again for any that needs others.
   * @param {Decode} decode
   */
  async fill(decode) {
    for (const [first] of this.#family)
      while (this.#family.has(first)) {
        const given = this.#needsOf(first);
        const ready = await decode(given);
        for (const [texture, chosen] of this.#family)
          if (PendingTexture.#suits(ready, given, this.#needsOf(texture))) {
            this.#family.delete(texture);
            fillFrom(texture, ready, chosen);
            followFlips(texture, (isFlipped) => decode({ ...given, isFlipped }));
          }
      }
    return this.texture;
  }
}

/** @param {any} texture @param {any} ready @param {Set<string>} chosen */
function fillFrom(texture, ready, chosen) {
  const kept = new Set([...chosen, "flipY"]);
  for (const key of [...SETTINGS, "format", "type", "image", "mipmaps"])
    if (key === "image") texture.image = ready.image;
    else setPlainly(texture, key, (kept.has(key) ? texture : ready)[key]);
  texture.isDataTexture = ready.isDataTexture;
  texture.isCompressedTexture = ready.isCompressedTexture;
  texture.generateMipmaps &&= ready.generateMipmaps;
  texture.clone = () => new ready.constructor().copy(texture);
  // If the caller asked for an upload early, the GPU holds a texture of the wrong size.
  if (texture.version) texture.dispose();
  texture.needsUpdate = true;
}

/**
 * Makes a texture's blocks again whenever its `flipY` changes, since the GPU cannot flip them.
 * @param {THREE.Texture} texture @param {(isFlipped: boolean) => Promise<THREE.Texture>} decode
 */
export function followFlips(texture, decode) {
  if (!("isCompressedTexture" in texture && texture.isCompressedTexture)) return;
  let wanted = texture.flipY;
  async function follow() {
    if (wanted === texture.flipY) return;
    const isFlipped = (wanted = texture.flipY);
    const { mipmaps } = await decode(isFlipped);
    if (isFlipped === wanted) Object.assign(texture, { mipmaps, needsUpdate: true });
  }
  watch(texture, "flipY", { onWrite: () => follow().catch(console.error) });
}
