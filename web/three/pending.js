// Hands a texture out before its file has come, and fills it in later.
import * as THREE from "three";
import { asOrdinary } from "./ordinary.js";
import { takeTexels } from "./sharpening.js";
import { setPlainly, watch } from "./watch.js";

// What the caller sets of these meanwhile is kept.
const SETTINGS = ["name", "wrapS", "wrapT", "magFilter", "minFilter", "colorSpace", "flipY"];

/**
 * Returns a texture with no texels yet, of the class that it is likely to need. Renderers go by
 * its two flags and not by its class, so it can be filled with either kind of data.
 * @param {boolean} expectsBlocks
 * @returns {any}
 */
function emptyTexture(expectsBlocks) {
  // With a height, three.js would make a panorama's cube at once, and never again.
  const empty = new THREE.DataTexture(null, 0, 0);
  if (!expectsBlocks) return empty;
  const { image, format, unpackAlignment } = empty;
  const flags = { isDataTexture: true, isCompressedTexture: false };
  return Object.assign(new THREE.CompressedTexture([], 0, 0), flags, {
    image,
    format,
    unpackAlignment,
  });
}

export class PendingTexture {
  /** @type {Map<any, Set<string>>} The texture and its clones, with what was set on each. */
  #family = new Map();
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
    for (const key of SETTINGS) watch(texture, key, () => chosen.add(key));
    texture.clone = () => {
      const clone = emptyTexture(this.#expectsBlocks).copy(texture);
      // Without a preview, there is nothing to upload yet.
      if (!texture.version) setPlainly(clone, "version", 0);
      this.#adopt(clone, new Set(chosen));
      return clone;
    };
  }

  /** Shows plain pixels on all that are not filled yet. @param {THREE.Texture} preview */
  show(preview) {
    for (const [texture, chosen] of this.#family) {
      takeTexels(texture, preview);
      if (chosen.has("colorSpace")) continue;
      texture.colorSpace = preview.colorSpace;
      chosen.delete("colorSpace");
    }
  }

  /**
   * Fills the texture and its clones. Blocks are made again for any that is the other way up.
   * @param {import("./ordinary.js").Decode} decode
   */
  async fill(decode) {
    for (const [first] of this.#family)
      while (this.#family.has(first)) {
        const isFlipped = first.flipY;
        const ready = await decode(isFlipped);
        for (const [texture, chosen] of this.#family)
          if (texture.flipY === isFlipped || !(ready instanceof THREE.CompressedTexture)) {
            this.#family.delete(texture);
            asOrdinary(fillFrom(texture, ready, chosen), decode);
          }
      }
    return this.texture;
  }
}

/** @param {any} texture @param {any} ready @param {Set<string>} chosen */
function fillFrom(texture, ready, chosen) {
  const [kept, wantsMipmaps] = [new Set([...chosen, "flipY"]), texture.generateMipmaps];
  for (const key of SETTINGS) setPlainly(texture, key, (kept.has(key) ? texture : ready)[key]);
  takeTexels(texture, ready);
  texture.generateMipmaps &&= wantsMipmaps;
  return texture;
}
