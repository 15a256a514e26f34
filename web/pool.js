// Decoding off the main thread, on a few workers that stop when there is nothing left to do.

/**
 * @typedef {"none" | "samples" | "bytes" | "shown" | "deep"} Layout What comes back: no pixels, the
 *   file's own samples, or 8-bit RGBA. "shown" stretches data that would not be seen in that, and
 *   "deep" gives RGBA floats for floats and for 16-bit data.
 * @typedef {import("./texcodec.js").MapInfo & {pixels: Uint8Array | Uint16Array | Float32Array}} Texels
 * @typedef {{header: import("./texcodec.js").Header, maps: Texels[]}} Decoded
 * @typedef {{message: object, resolve: (value: Decoded) => void, reject: (error: Error) => void}} Job
 */

const [MOST_WORKERS, IDLE_MILLISECONDS] = [4, 5000];
/** @type {Job[]} */
const waiting = [];
/** @type {Map<Worker, ReturnType<typeof setTimeout>>} */
const idle = new Map();
let busy = 0;

/**
 * A refusal has the `code` of the worker's TxcError.
 * @param {import("./texcodec.js").Bytes} file
 * @param {import("./texcodec.js").Options} options
 * @param {Layout} layout
 * @returns {Promise<Decoded>}
 */
export function decodeInWorker(file, options, layout) {
  return new Promise((resolve, reject) => {
    waiting.push({ message: { file, options, layout }, resolve, reject });
    void serve();
  });
}

async function serve() {
  if (busy >= Math.min(navigator.hardwareConcurrency || 1, MOST_WORKERS)) return;
  busy++;
  for (let job; (job = waiting.shift());) await run(job.message).then(job.resolve, job.reject);
  busy--;
}

/** @param {object} message @returns {Promise<Decoded>} */
function run(message) {
  return new Promise((resolve, reject) => {
    const [spare] = idle.keys();
    const worker = spare ?? new Worker(new URL("./worker.js", import.meta.url), { type: "module" });
    clearTimeout(idle.get(worker));
    idle.delete(worker);
    worker.onerror = () => {
      worker.terminate();
      reject(new Error("the decoder's worker did not start"));
    };
    worker.onmessage = ({ data }) => {
      idle.set(
        worker,
        setTimeout(() => idle.delete(worker) && worker.terminate(), IDLE_MILLISECONDS),
      );
      if (data.failure) reject(Object.assign(new Error(), data.failure, { name: "TxcError" }));
      else resolve(data);
    };
    worker.postMessage(message);
  });
}
