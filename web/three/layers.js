// Decodes the layers of a terrain into three texture arrays.
import * as THREE from "three";
import { BLOCK_FORMATS } from "../decoder/formats.js";
import { decodeLayers } from "../engine/terrain.js";
import { ANISOTROPY } from "./endless.js";

/**
 * @typedef {object} LayerArrays Each has a slice for each layer.
 * @property {THREE.Texture} tables
 * @property {THREE.Texture} colours sRGB colour, and height.
 * @property {THREE.Texture} details A normal's red and green, roughness and occlusion.
 * @typedef {import("../texcodec.js").Blocks | import("../texcodec.js").Picture} Slice
 */

/**
 * Resolves to the arrays.
 * @param {import("./fetching.js").Fetched[]} files @param {import("../engine/decoder.js").Decoder} decoder
 * @returns {Promise<LayerArrays>}
 */
export async function layerArraysOf(files, decoder) {
  const { tables, layers } = await decodeLayers(files, decoder);
  const [colours, details] = [0, 1].map((n) => arrayOf(layers.map((maps) => maps[n])));
  colours.colorSpace = THREE.SRGBColorSpace;
  return { tables: tablesOf(tables), colours, details };
}

/** @param {ArrayLike<number>[]} slices Each is padded to the length of the longest. */
function joined(slices) {
  const length = Math.max(...slices.map((each) => each.length));
  const all = new Uint8Array(length * slices.length);
  slices.forEach((each, n) => all.set(each, n * length));
  return all;
}

/** @param {import("../texcodec.js").Mipmap[]} tables */
function tablesOf(tables) {
  const [data, rows] = [
    joined(tables.map((t) => t.data)),
    Math.max(...tables.map((t) => t.height)),
  ];
  const array = new THREE.DataArrayTexture(data, tables[0].width, rows, tables.length);
  array.needsUpdate = true;
  return array;
}

/** @param {Slice[]} slices */
function arrayOf(slices) {
  const [first] = slices;
  const array =
    "mipmaps" in first
      ? compressedArray(/** @type {import("../texcodec.js").Blocks[]} */ (slices))
      : plainArray(/** @type {import("../texcodec.js").Picture[]} */ (slices));
  const { RepeatWrapping, LinearFilter, LinearMipmapLinearFilter } = THREE;
  Object.assign(array, { wrapS: RepeatWrapping, wrapT: RepeatWrapping, anisotropy: ANISOTROPY });
  return Object.assign(array, {
    magFilter: LinearFilter,
    minFilter: LinearMipmapLinearFilter,
    needsUpdate: true,
  });
}

/** @param {import("../texcodec.js").Blocks[]} slices */
function compressedArray(slices) {
  const [{ width, height, format, mipmaps }] = slices;
  const levels = mipmaps.map((level, n) => ({
    ...level,
    data: joined(slices.map((s) => s.mipmaps[n].data)),
  }));
  const code = /** @type {THREE.CompressedPixelFormat} */ (BLOCK_FORMATS[format].glFormat);
  return new THREE.CompressedArrayTexture(levels, width, height, slices.length, code);
}

/** @param {import("../texcodec.js").Picture[]} slices */
function plainArray(slices) {
  const [[{ width, height }], data] = [slices, joined(slices.map((each) => each.pixels))];
  const array = new THREE.DataArrayTexture(data, width, height, slices.length);
  return Object.assign(array, { generateMipmaps: true });
}
