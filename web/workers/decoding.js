// Decodes off the main thread. A large file is spread over the workers that have nothing to do.
import { requestsOf } from "../decoder/requests.js";

/**
 * @typedef {import("../texcodec.js").Header} Header
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {import("../texcodec.js").Bytes} Bytes
 * @typedef {{pool: import("./pool.js").Pool, signal?: AbortSignal, isUrgent?: boolean}} Workers
 * @typedef {{header: Header, maps: import("../gpu/texels.js").Texels[], plan?: import("../gpu/slots.js").Plan}} Decoded
 */

// Pixels. Stripes start and end at the borders of a picture's tiles.
const TILE_SIDE = 512;

/**
 * Reads a header ahead of any decoding, so that the pool soon knows all that it has to do.
 * @param {Workers} workers @param {Bytes} file @returns {Promise<Header>}
 */
export const headerInWorker = ({ pool, signal }, file) =>
  pool.run({ message: { task: "header", file }, signal, isUrgent: true });

/** @param {Workers} workers @param {Bytes} file @returns {Promise<import("../texcodec.js").Endless | null>} */
export const endlessInWorker = ({ pool, signal }, file) =>
  pool.run({ message: { task: "endless", file }, signal });

/**
 * Returns the first row and the count of rows of each stripe.
 * @param {Header} header @param {Options} options @param {number} most
 */
function rowsOfStripes(header, options, most) {
  const [{ level, height }] = requestsOf(header, options);
  const tiles = level || options.window || options.endless ? 1 : Math.ceil(height / TILE_SIDE);
  const count = Math.min(tiles, most);
  const top = (/** @type {number} */ n) =>
    Math.min(TILE_SIDE * Math.floor((n * tiles) / count), height);
  return Array.from({ length: count }, (_, n) => [top(n), top(n + 1) - top(n)]);
}

/**
 * @param {Workers} workers @param {Bytes} file @param {Header} header @param {Options} options
 * @param {import("../gpu/texels.js").TexelOptions} texelOptions
 * @returns {Promise<Decoded>}
 */
export function decodeInWorkers({ pool, signal, isUrgent }, file, header, options, texelOptions) {
  const message = { task: "decode", file, options, texelOptions };
  const rows = rowsOfStripes(header, options, pool.limit);
  async function spread() {
    /** @type {import("../decoder/pictures.js").Stripe[]} */
    const stripes = await Promise.all(
      rows.map((each) => pool.run({ message: { ...message, task: "stripe", rows: each }, signal })),
    );
    const transfer = stripes
      .flatMap((stripe) => [...stripe.rows, stripe.borders])
      .map((a) => a.buffer);
    return pool.run({ message: { ...message, stripes }, transfer, signal });
  }
  return pool.run({ message, signal, isUrgent, ifLast: rows.length > 1 ? spread : undefined });
}
