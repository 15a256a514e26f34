// Decodes .txc files. It wraps the WebAssembly build of native/txc.h, and has no other needs.

/**
 * @typedef {"colour" | "normal" | "height" | "roughness" | "metalness" | "occlusion" | "emission"
 *   | "packed" | "data"} Role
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
const [MAX_MAPS, MAX_SIDE, MAX_ORIGIN, MAX_PIXELS] = [16, 2 ** 16, 2 ** 30, 2 ** 26];
// Sizes in bytes of the parts of txc.h's structures.
const [HEADER_START, NAME, MAP, REQUEST, SURFACE, LONGEST_TEXT] = [24, 204, 240, 40, 8, 200];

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
  const maps = header.maps.map((map, m) => ({ ...map, width: areas[m][2], height: areas[m][3] }));
  const samples = maps.reduce((sum, map) => sum + map.width * map.height * map.channels, 0);
  if (Math.max(maps[0].width * maps[0].height, samples / 4) > (options.maxPixels ?? MAX_PIXELS))
    core.check(OVER_LIMIT);
  const strides = maps.map((map) => (map.width * map.channels * map.depth) / 8);
  const addresses = maps.map((map, m) => core.allocate(strides[m] * map.height));
  const [request, surfaces] = [REQUEST, SURFACE * MAX_MAPS].map(core.allocate);
  // One call draws all the maps of one size.
  const sizes = header.maps.map((map) => `${map.width}x${map.height}`);
  for (const wanted of new Set(sizes)) {
    writeRequest(new DataView(core.memory(), request), areas[sizes.indexOf(wanted)], options);
    const words = sizes.flatMap((each, m) => [each === wanted ? addresses[m] : 0, strides[m]]);
    new Uint32Array(core.memory(), surfaces).set(words);
    core.check(core.exports.txc_decode(data, size, request, surfaces, 0));
  }
  return maps.map((map, m) => {
    const bytes = core.memory().slice(addresses[m], addresses[m] + strides[m] * map.height);
    return { ...map, pixels: map.depth === 8 ? new Uint8Array(bytes) : new Uint16Array(bytes) };
  });
}

/**
 * A picture as 8-bit RGBA, such as `ImageData` and WebGL take.
 * @param {Picture} picture
 * @returns {Uint8ClampedArray<ArrayBuffer>}
 */
export function toRgba({ pixels, channels, depth }) {
  const rgba = new Uint8ClampedArray((pixels.length / channels) * 4);
  const [scale, step] = [depth === 8 ? 1 : 1 / 257, channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = scale * pixels[from + c * step];
    rgba[to + 3] = channels % 2 ? 255 : scale * pixels[from + channels - 1];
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
  return { exports, memory, text, check, allocate };
}

/** @param {Bytes} file */
async function open(file) {
  if (typeof file?.byteLength !== "number")
    throw new TypeError("expected the bytes of a .txc file");
  const core = await newCore();
  const size = file.byteLength;
  const [data, address] = [size, HEADER_START + MAP * MAX_MAPS].map(core.allocate);
  const bytes = ArrayBuffer.isView(file)
    ? new Uint8Array(file.buffer, file.byteOffset, size)
    : new Uint8Array(file);
  new Uint8Array(core.memory(), data).set(bytes);
  core.check(core.exports.txc_read_header(data, size, address));
  const [width, height, isPicture, across, down, count] = new Uint32Array(core.memory(), address);
  const maps = Array.from({ length: count }, (_, m) =>
    readMap(core, address + HEADER_START + m * MAP),
  );
  const header = {
    width,
    height,
    isPicture: !!isPicture,
    tilesAcross: !!across,
    tilesDown: !!down,
    maps,
  };
  return { core, data, size, header };
}

/**
 * @param {Awaited<ReturnType<typeof newCore>>} core @param {number} address
 * @returns {MapInfo}
 */
function readMap(core, address) {
  const [width, height, channels, depth, role, , isFloat] = new Uint32Array(
    core.memory(),
    address + NAME,
  );
  const [low, high] = new Float32Array(core.memory(), address + MAP - 8);
  const name = core.text(address, LONGEST_TEXT);
  return {
    name,
    width,
    height,
    channels,
    depth,
    role: ROLES[role] ?? "data",
    range: isFloat ? [low, high] : null,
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
  const [SEED, OVERRIDES_GRAIN, GRAIN] = [24, 32, 36];
  [window ? 1 : 0, ...area].forEach((value, n) => request.setInt32(4 * n, value, true));
  request.setBigUint64(SEED, BigInt(seed), true);
  request.setUint32(OVERRIDES_GRAIN, grain === undefined ? 0 : 1, true);
  request.setFloat32(GRAIN, grain ?? 0, true);
}
