// Turns a caller's options into what is asked of each map.
import { TxcError } from "./errors.js";
import { BAD_ARGUMENT, CODES, MAX_LEVEL, MAX_ORIGIN, MAX_SIDE, REQUEST } from "./structs.js";
import { ENDLESS, TILE, WINDOW } from "./structs.js";

/**
 * @typedef {import("../texcodec.js").MapInfo} MapInfo
 * @typedef {import("../texcodec.js").Header} Header
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {{area: number[], level: number, width: number, height: number}} MapRequest The area is in
 *   pixels of the full size, and the sides are those of the result.
 */

export const NOT_ENDLESS = "the picture has no endless plane: encode its source with --endless";

/** @param {boolean} holds @param {string} message */
export function requireArgument(holds, message) {
  if (!holds) throw new TxcError(CODES[BAD_ARGUMENT], message);
}

/** @param {Header} header @param {Options} options @returns {MapRequest[]} One for each map. */
export function requestsOf(header, options) {
  const { level: least = 0, maxSize = Infinity } = options;
  requireArgument(
    Number.isInteger(least) && least >= 0 && least <= MAX_LEVEL,
    "level must be from 0 to 16",
  );
  requireArgument(maxSize >= 1, "maxSize must be at least 1");
  return header.maps.map((map) => {
    const area = areaOf(map, header, options);
    let level = least;
    while (Math.max(area[2], area[3]) >> level > maxSize) level++;
    const [width, height] = area.slice(2).map((side) => Math.max(side >> level, 1));
    return { area, level, width, height };
  });
}

/**
 * Returns the area of one map to decode. A request is for the largest maps. Smaller ones get the
 * same part, rounded outward.
 * @param {MapInfo} map @param {Header} header @param {Options} options
 */
function areaOf(map, header, { size, window, endless }) {
  requireArgument(!(size && window), "give a size or a window, not both");
  const [x, y, width, height] = window ?? [0, 0, ...(size ?? [header.width, header.height])];
  requireArgument(
    [x, y].every((n) => Number.isInteger(n) && Math.abs(n) <= MAX_ORIGIN),
    "x and y must be whole, within 2^30",
  );
  requireArgument(
    [width, height].every((n) => Number.isInteger(n) && n > 0 && n <= MAX_SIDE),
    "a side must be from 1 to 65536",
  );
  if (!header.isPicture || endless) return [x, y, width, height];
  const [left, right] = [x, x + width].map((n) => (n * map.width) / header.width);
  const [top, bottom] = [y, y + height].map((n) => (n * map.height) / header.height);
  const corner = [left, top].map(Math.floor);
  return [...corner, Math.ceil(right) - corner[0], Math.ceil(bottom) - corner[1]];
}

/** @param {import("./core.js").Core} core @param {MapRequest} request @param {Options} options */
export function writeRequest(core, { area: [x, y, width, height] }, options) {
  const { window, endless, seed = 0, grain } = options;
  const view = endless ? ENDLESS : window ? WINDOW : TILE;
  const isWhole = typeof seed === "bigint" || Number.isInteger(seed);
  requireArgument(isWhole && seed >= 0 && seed < 2 ** 64, "seed must be whole, from 0 to 2^64 - 1");
  const members = { view, x, y, width, height, overrides_grain: grain !== undefined };
  const request = core.write(core.allocate(REQUEST.size), REQUEST, members);
  core.view(request).setBigUint64(REQUEST.seed, BigInt(seed), true);
  core.view(request).setFloat32(REQUEST.grain, grain ?? 0, true);
  return request;
}
