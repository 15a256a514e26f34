// Decodes .txc files. It wraps the WebAssembly build of native/txc.h, and has no other needs.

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
 * @property {boolean} isPicture False for parameters, which can be drawn at any size.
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
 * @property {number} [level] Halves the result this many times, like a mipmap. `size` and `window`
 *   stay in pixels of the full size.
 * @property {number | bigint} [seed]
 * @property {number} [grain] From 0 to 1, in place of a picture's stored dose.
 * @property {number} [maxPixels] Larger results are refused. The default is 2^26.
 */

/** @typedef {ArrayBuffer | ArrayBufferView} Bytes */

/** @type {Role[]} */
const ROLES = [
  "colour",
  "normal",
  "height",
  "roughness",
  "metalness",
  "occlusion",
  "emission",
  "packed",
  "data",
];
/** @type {Content[]} */
const CONTENTS = [
  "data",
  "colour",
  "opacity",
  "normal",
  "height",
  "roughness",
  "gloss",
  "metalness",
  "occlusion",
  "emission",
];
const CODES = [
  "ok",
  "not-txc",
  "truncated",
  "corrupt",
  "too-new",
  "unsupported",
  "over-limit",
  "no-memory",
  "bad-argument",
];
const [OVER_LIMIT, NO_MEMORY, BAD_ARGUMENT] = [6, 7, 8];
const [MAX_MAPS, MAX_SIDE, MAX_ORIGIN] = [16, 2 ** 16, 2 ** 30];
const [MAX_LEVEL, MAX_PIXELS] = [16, 2 ** 26];
const LONGEST_TEXT = 200;
// Where each member of txc.h's structures lies, and their sizes, in bytes.
const HEADER = {
  width: 0,
  height: 4,
  is_picture: 8,
  tiles_across: 12,
  tiles_down: 16,
  map_count: 20,
  maps: 24,
  size: 3864,
};
const MAP = {
  name: 0,
  width: 204,
  height: 208,
  channels: 212,
  depth: 216,
  role: 220,
  is_premultiplied: 224,
  is_float: 228,
  low: 232,
  high: 236,
  size: 240,
};
const REQUEST = {
  view: 0,
  x: 4,
  y: 8,
  width: 12,
  height: 16,
  seed: 24,
  overrides_grain: 32,
  grain: 36,
  size: 40,
};
const MEANING = {
  holds: 0,
  is_srgb: 16,
  is_premultiplied: 20,
  green_points_down: 24,
  is_spare: 28,
  size: 32,
};
const SURFACE = { pixels: 0, stride: 4, size: 8 };

/** Why a file was refused. `code` is such as "truncated", "corrupt" or "too-new". */
export class TxcError extends Error {
  /** @param {string} code @param {string} message */
  constructor(code, message) {
    super(message);
    this.name = "TxcError";
    this.code = code;
  }
}

/**
 * Checks a file, and describes it.
 * @param {Bytes} file
 * @returns {Promise<Header>}
 */
export async function readHeader(file) {
  return (await open(file)).header;
}

/**
 * Decodes a file on this thread. A material gives several maps, and any other file one.
 * @param {Bytes} file
 * @param {Options} [options]
 * @returns {Promise<Picture[]>}
 */
export async function decode(file, options = {}) {
  const { core, data, size, header } = await open(file);
  const areas = header.maps.map((map) => areaOf(map, header, options));
  const { level = 0, maxPixels = MAX_PIXELS } = options;
  demand(Number.isInteger(level) && level >= 0 && level <= MAX_LEVEL, "level must be from 0 to 16");
  /** @param {number} at */
  const mapsAt = (at) =>
    header.maps.map((map, m) => {
      const [width, height] = areas[m].slice(2).map((side) => Math.max(side >> at, 1));
      return { ...map, width, height };
    });
  // A picture may have to be decoded at its full size first.
  const [maps, costed] = [mapsAt(level), mapsAt(header.isPicture ? 0 : level)];
  const samples = costed.reduce((sum, map) => sum + map.width * map.height * map.channels, 0);
  if (Math.max(costed[0].width * costed[0].height, samples / 4) > maxPixels) core.check(OVER_LIMIT);
  const strides = maps.map((map) => (map.width * map.channels * map.depth) / 8);
  const addresses = maps.map((map, m) => core.allocate(strides[m] * map.height));
  const [request, surfaces] = [REQUEST.size, SURFACE.size * MAX_MAPS].map(core.allocate);
  // One call draws all the maps of one size.
  const sizes = header.maps.map((map) => `${map.width}x${map.height}`);
  for (const wanted of new Set(sizes)) {
    writeRequest(new DataView(core.memory(), request), areas[sizes.indexOf(wanted)], options);
    sizes.forEach((each, m) => {
      const surface = new DataView(core.memory(), surfaces + m * SURFACE.size);
      surface.setUint32(SURFACE.pixels, each === wanted ? addresses[m] : 0, true);
      surface.setInt32(SURFACE.stride, strides[m], true);
    });
    core.check(core.exports.txc_decode_level(data, size, request, level, surfaces, 0));
  }
  return maps.map((map, m) => {
    const bytes = core.memory().slice(addresses[m], addresses[m] + strides[m] * map.height);
    return { ...map, pixels: map.depth === 8 ? new Uint8Array(bytes) : new Uint16Array(bytes) };
  });
}

/**
 * A picture as 8-bit RGBA, such as `ImageData` and WebGL take. Floats go by their values: their
 * light becomes sRGB with straight alpha, and signed normals are moved into 0..1.
 * @param {Picture} picture
 * @returns {Uint8ClampedArray<ArrayBuffer>}
 */
export function toRgba(picture) {
  if (picture.range) return displayed(picture);
  const { pixels, channels, depth } = picture;
  const rgba = new Uint8ClampedArray((pixels.length / channels) * 4);
  const [scale, step] = [depth === 8 ? 1 : 1 / 257, channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = scale * pixels[from + c * step];
    rgba[to + 3] = channels % 2 ? 255 : scale * pixels[from + channels - 1];
  }
  return rgba;
}

/**
 * A picture as RGBA floats: the source's own values, or else its codes scaled to 0..1.
 * @param {Picture} picture
 */
export function toFloats({ pixels, channels, depth, range }) {
  const [low, high] = range ?? [0, 1];
  const floats = new Float32Array((pixels.length / channels) * 4).fill(1);
  const [scale, step] = [(high - low) / (2 ** depth - 1), channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < floats.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) floats[to + c] = low + scale * pixels[from + c * step];
    if (channels % 2) continue;
    // Clear and solid are exact, even where the range has no code for them.
    const alpha = low + scale * pixels[from + channels - 1];
    floats[to + 3] = Math.abs(alpha) < scale ? 0 : Math.abs(alpha - 1) < scale ? 1 : alpha;
  }
  return floats;
}

/** @param {number} light */
const toSrgb = (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** @param {Picture} picture Of floats. */
function displayed(picture) {
  const floats = toFloats(picture);
  const isLinear = ["colour", "emission"].includes(picture.holds[0]) && picture.space === "linear";
  const isSigned = picture.role === "normal" && (picture.range?.[0] ?? 0) < -0.5;
  const rgba = new Uint8ClampedArray(floats.length);
  for (let i = 0; i < floats.length; i += 4) {
    const weight = (picture.alpha === "premultiplied" && floats[i + 3]) || 1;
    for (let c = 0; c < 3; c++) {
      const value = floats[i + c] / weight;
      rgba[i + c] = 255 * (isLinear ? toSrgb(value) : isSigned ? (value + 1) / 2 : value);
    }
    rgba[i + 3] = 255 * floats[i + 3];
  }
  return rgba;
}

/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;

async function compile() {
  const url = new URL("./txc.wasm", import.meta.url);
  if (url.protocol !== "file:") return WebAssembly.compile(await (await fetch(url)).arrayBuffer());
  const nodeOnly = "node:fs/promises";
  const { readFile } = await import(/* webpackIgnore: true */ /* @vite-ignore */ nodeOnly);
  return WebAssembly.compile(await readFile(url));
}

// WebAssembly's memory never shrinks, so each call has an instance of its own.
async function newCore() {
  compiled ??= compile();
  compiled.catch(() => (compiled = undefined));
  /** @type {any} */
  const exports = (await WebAssembly.instantiate(await compiled)).exports;
  exports._initialize();
  /** @returns {ArrayBuffer} */
  const memory = () => exports.memory.buffer;
  /** @param {number} address @param {number} most */
  const text = (address, most) => {
    const bytes = new Uint8Array(memory(), address, most + 1);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  };
  /** @param {number} status */
  const check = (status) => {
    if (status)
      throw new TxcError(CODES[status], text(exports.txc_status_text(status), LONGEST_TEXT));
  };
  /** @param {number} size */
  const allocate = (size) => {
    const address = size < 2 ** 31 ? exports.malloc(size + 1) >>> 0 : 0;
    if (!address) check(NO_MEMORY);
    return address;
  };
  /** @param {number} address */
  const word = (address) => new DataView(memory()).getUint32(address, true);
  /** @param {number} address */
  const real = (address) => new DataView(memory()).getFloat32(address, true);
  return { exports, memory, text, word, real, check, allocate };
}

/** @param {Bytes} file */
async function open(file) {
  if (typeof file?.byteLength !== "number")
    throw new TypeError("expected the bytes of a .txc file");
  const core = await newCore();
  const size = file.byteLength;
  const [data, address, meanings] = [size, HEADER.size, MEANING.size * MAX_MAPS].map(core.allocate);
  const bytes = ArrayBuffer.isView(file)
    ? new Uint8Array(file.buffer, file.byteOffset, size)
    : new Uint8Array(file);
  new Uint8Array(core.memory(), data).set(bytes);
  core.check(core.exports.txc_read_header(data, size, address));
  core.check(core.exports.txc_read_meanings(data, size, meanings));
  const maps = Array.from({ length: core.word(address + HEADER.map_count) }, (_, m) =>
    readMap(core, address + HEADER.maps + m * MAP.size, meanings + m * MEANING.size),
  );
  const header = {
    width: core.word(address + HEADER.width),
    height: core.word(address + HEADER.height),
    isPicture: !!core.word(address + HEADER.is_picture),
    tilesAcross: !!core.word(address + HEADER.tiles_across),
    tilesDown: !!core.word(address + HEADER.tiles_down),
    maps,
  };
  return { core, data, size, header };
}

/**
 * @param {Awaited<ReturnType<typeof newCore>>} core
 * @param {number} address @param {number} meaning
 * @returns {MapInfo}
 */
function readMap({ text, word, real }, address, meaning) {
  const [channels, role] = [
    word(address + MAP.channels),
    ROLES[word(address + MAP.role)] ?? "data",
  ];
  const holds = Array.from(
    { length: channels },
    (_, c) => CONTENTS[word(meaning + MEANING.holds + 4 * c)] ?? "data",
  );
  const opacity = word(meaning + MEANING.is_premultiplied) ? "premultiplied" : "opacity";
  const green = word(meaning + MEANING.green_points_down) ? "down" : "up";
  return {
    holds,
    alpha: channels % 2 ? null : holds[channels - 1] === "opacity" ? opacity : "data",
    green: holds[0] === "normal" ? green : null,
    space: word(meaning + MEANING.is_srgb) ? "srgb" : "linear",
    isSpare: !!word(meaning + MEANING.is_spare),
    name: text(address + MAP.name, LONGEST_TEXT),
    width: word(address + MAP.width),
    height: word(address + MAP.height),
    channels,
    depth: word(address + MAP.depth),
    role,
    range: word(address + MAP.is_float)
      ? [real(address + MAP.low), real(address + MAP.high)]
      : null,
  };
}

/** @param {boolean} holds @param {string} message */
function demand(holds, message) {
  if (!holds) throw new TxcError(CODES[BAD_ARGUMENT], message);
}

/**
 * A request is for the largest maps. Smaller ones get the same part, rounded outward.
 * @param {MapInfo} map @param {Header} header @param {Options} options
 */
function areaOf(map, header, { size, window }) {
  demand(!(size && window), "give a size or a window, not both");
  const [x, y, width, height] = window ?? [0, 0, ...(size ?? [header.width, header.height])];
  demand(
    [x, y].every((n) => Number.isInteger(n) && Math.abs(n) <= MAX_ORIGIN),
    "x and y must be whole, within 2^30",
  );
  demand(
    [width, height].every((n) => Number.isInteger(n) && n > 0 && n <= MAX_SIDE),
    "a side must be from 1 to 65536",
  );
  if (!header.isPicture) return [x, y, width, height];
  const [left, right] = [x, x + width].map((n) => (n * map.width) / header.width);
  const [top, bottom] = [y, y + height].map((n) => (n * map.height) / header.height);
  const corner = [left, top].map(Math.floor);
  return [...corner, Math.ceil(right) - corner[0], Math.ceil(bottom) - corner[1]];
}

/** @param {DataView} request @param {number[]} area @param {Options} options */
function writeRequest(request, area, { window, seed = 0, grain }) {
  const isWhole = typeof seed === "bigint" || Number.isInteger(seed);
  demand(isWhole && seed >= 0 && seed < 2 ** 64, "seed must be whole, from 0 to 2^64 - 1");
  request.setInt32(REQUEST.view, window ? 1 : 0, true);
  const places = [REQUEST.x, REQUEST.y, REQUEST.width, REQUEST.height];
  places.forEach((place, n) => request.setInt32(place, area[n], true));
  request.setBigUint64(REQUEST.seed, BigInt(seed), true);
  request.setUint32(REQUEST.overrides_grain, grain === undefined ? 0 : 1, true);
  request.setFloat32(REQUEST.grain, grain ?? 0, true);
}
