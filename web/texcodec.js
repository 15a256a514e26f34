// Decodes .txc files. It wraps the WebAssembly build of native/txc.h, and has no other needs.
import { withTiling, blocksOf } from "./decoder/blocks.js";
import { setWasmAddress, withCore } from "./decoder/core.js";
import { endlessOf, open, previewOf } from "./decoder/header.js";
import { picturesOf } from "./decoder/pictures.js";

export { TxcError } from "./decoder/errors.js";
export { toFloats, toRgba } from "./decoder/rgba.js";

/**
 * @typedef {"colour" | "normal" | "height" | "roughness" | "metalness" | "occlusion" | "emission"
 *   | "packed" | "data"} Role
 */

/**
 * @typedef {"data" | "colour" | "opacity" | "normal" | "height" | "roughness" | "gloss"
 *   | "metalness" | "occlusion" | "emission"} Content
 */

/**
 * @typedef {object} MapInfo One picture of a file.
 * @property {string} name Empty unless the file holds a material.
 * @property {number} width
 * @property {number} height
 * @property {number} channels 1 to 4: grey, grey and alpha, RGB or RGBA.
 * @property {number} depth 8 or 16 bits.
 * @property {Role} role
 * @property {[number, number] | null} range What 0 and 65535 stand for, if the source had floats.
 * @property {Content[]} holds What each channel holds.
 * @property {"opacity" | "premultiplied" | "data" | null} alpha
 * @property {"up" | "down" | null} green Which way it points, in a normal map.
 * @property {"srgb" | "linear"} space
 * @property {boolean} isSpare Another map that holds the same is the one to use.
 */

/**
 * @typedef {object} Header
 * @property {number} width Of the source, or of its largest maps.
 * @property {number} height
 * @property {boolean} isPicture False for parameters, which can be synthesised at any size.
 * @property {boolean} tilesAcross The left edge continues from the right.
 * @property {boolean} tilesDown
 * @property {MapInfo[]} maps
 */

/** @typedef {MapInfo & {pixels: Uint8Array | Uint16Array}} Picture Rows run from the top. */

/**
 * @typedef {object} Options
 * @property {[number, number]} [size] Of a seamless tile. A picture has only its own size.
 * @property {[number, number, number, number]} [window] x, y, width and height: a piece of the
 *   endless plane, or a crop of a picture.
 * @property {boolean} [endless] Takes the window, by default at 0, 0, from a picture's endless plane.
 * @property {number} [level] Halves the result this many times, like a mipmap. `size` and `window`
 *   stay in pixels of the full size.
 * @property {number} [maxSize] Halves each map until no side is longer than this.
 * @property {number | bigint} [seed]
 * @property {number} [grain] From 0 to 1, in place of a picture's stored strength.
 * @property {number} [maxPixels] Larger results are refused. The default is 2^26.
 */

/** @typedef {ArrayBuffer | ArrayBufferView} Bytes */

/**
 * @typedef {keyof typeof import("./decoder/formats.js").BLOCK_FORMATS} BlockFormat
 * @typedef {{data: Uint8Array, width: number, height: number}} Mipmap
 * @typedef {MapInfo & {format: BlockFormat, mipmaps: Mipmap[]}} Blocks The largest level is first.
 */

/**
 * @typedef {object} Endless What a shader needs to render the endless plane.
 * @property {[number, number]} size The maps are to be decoded at this size, with the seed 0.
 * @property {Mipmap} table 8-bit RGBA.
 */

/**
 * Names the folder that holds txc.wasm, where that is not beside this script.
 * @param {string | URL} folder
 */
export function setDecoderPath(folder) {
  setWasmAddress(`${folder}`.replace(/([^/])$/, "$1/") + "txc.wasm");
}

/**
 * Checks a file, and describes it.
 * @param {Bytes} file
 * @returns {Promise<Header>}
 */
export function readHeader(file) {
  return withCore((core) => open(core, file).header);
}

/**
 * Resolves to a file's preview, which is a small file for the other functions, or to null if it has
 * none. The first 4096 bytes are enough, and too few reject with the code "truncated".
 * @param {Bytes} head
 * @returns {Promise<Uint8Array | null>}
 */
export function readPreview(head) {
  return withCore((core) => previewOf(core, head));
}

/**
 * Reads what a shader needs for the endless plane, or null for a picture that has none.
 * @param {Bytes} file
 * @returns {Promise<Endless | null>}
 */
export function readEndless(file) {
  return withCore((core) => endlessOf(open(core, file)));
}

/**
 * Decodes a file on this thread. A material gives several maps, and any other file one.
 * @param {Bytes} file
 * @param {Options} [options]
 * @returns {Promise<Picture[]>}
 */
export function decode(file, options = {}) {
  return withCore((core) => picturesOf(open(core, file), options));
}

/**
 * Decodes as `decode` does, but to blocks for the GPU. With `flipY`, the bottom row comes first.
 * @param {Bytes} file
 * @param {BlockFormat | ((map: MapInfo) => BlockFormat)} format
 * @param {Options & {flipY?: boolean}} [options]
 * @returns {Promise<Blocks[]>}
 */
export function decodeBlocks(file, format, options = {}) {
  return withCore((core) => {
    const opened = open(core, file);
    return picturesOf(opened, options).map((picture) => {
      const chosen = typeof format === "function" ? format(picture) : format;
      return blocksOf(core, picture, chosen, withTiling(opened.header, options), !!options.flipY);
    });
  });
}
