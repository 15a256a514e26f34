// Downloads a file in its turn, and hands its head on as soon as that has come.
import { TxcError } from "../decoder/errors.js";
import { HEAD_BYTES } from "../decoder/structs.js";
import { cancelled } from "../workers/pool.js";
import { inTurn } from "./turns.js";

/**
 * @typedef {object} Listeners
 * @property {(event: ProgressEvent) => void} [onProgress]
 * @property {(head: ArrayBuffer) => void} [onHead] Gets the start of the file, once that has come.
 * @property {() => boolean} [expectsPreview] If so, a download that must wait asks for its head.
 */

/**
 * Resolves to the file's bytes.
 * @param {string} url
 * @param {{signal: AbortSignal, headers?: Record<string, string>, credentials?: RequestCredentials}} settings
 * @param {Listeners} [listeners]
 * @returns {Promise<ArrayBuffer>}
 */
export async function download(url, { signal, headers, credentials }, listeners = {}) {
  /** @param {Record<string, string>} [range] */
  const request = (range) => {
    // A range from the cache would make the whole file's request wait for it.
    const cache = range ? "no-store" : "default";
    return fetch(url, { headers: { ...headers, ...range }, credentials, signal, cache });
  };
  const { onHead, expectsPreview = () => false } = listeners;
  const hurryHead = () =>
    request({ Range: `bytes=0-${HEAD_BYTES - 1}` })
      .then((head) => bodyOf(head, { onHead }, HEAD_BYTES))
      .catch(() => {});
  /** @type {Response | undefined} */
  let response;
  try {
    return await inTurn({ signal, expectsPreview, hurryHead }, async () => {
      response = await request();
      // Some apps' own schemes answer with the status 0.
      if (!response.ok && response.status)
        throw new Error(`the server responded with ${response.status} ${response.statusText}`);
      return bodyOf(response, listeners, Infinity);
    });
  } catch (/** @type {any} */ cause) {
    if (signal.aborted) throw cancelled();
    const error = new TxcError("not-loaded", `${url}: ${cause.message}`, { cause });
    throw Object.assign(error, { response });
  }
}

/** Reads a body to its end, or until `enough` bytes have come. @param {Response} response @param {Listeners} listeners @param {number} enough */
async function bodyOf(response, { onProgress, onHead }, enough) {
  if (!(onProgress || onHead) || !response.body) return response.arrayBuffer();
  const { headers } = response;
  const total = Number(headers.get("X-File-Size") ?? headers.get("Content-Length"));
  const reader = response.body.getReader();
  const chunks = [];
  let loaded = 0;
  for (let part; loaded < enough && !(part = await reader.read()).done;) {
    chunks.push(part.value);
    const before = loaded;
    loaded += part.value.length;
    if (before < HEAD_BYTES && loaded >= HEAD_BYTES) onHead?.(joined(chunks, loaded));
    onProgress?.(new ProgressEvent("progress", { lengthComputable: total > 0, loaded, total }));
  }
  void reader.cancel();
  if (loaded < HEAD_BYTES) onHead?.(joined(chunks, loaded));
  return joined(chunks, loaded);
}

/** @param {Uint8Array[]} chunks @param {number} size */
function joined(chunks, size) {
  const all = new Uint8Array(size);
  chunks.reduce((place, chunk) => (all.set(chunk, place), place + chunk.length), 0);
  return all.buffer;
}
