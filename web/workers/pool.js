// Runs a few workers, which take tasks in turn and stop when there is nothing left to do.
import { TxcError } from "../decoder/errors.js";

/**
 * @typedef {object} Job
 * @property {object} message
 * @property {Transferable[]} [transfer]
 * @property {AbortSignal} [signal]
 * @property {boolean} [isUrgent] It goes ahead of all that are not.
 * @property {() => Promise<any>} [ifLast] Is run in its place if workers would else stand idle.
 * @typedef {Job & {resolve: (value: any) => void, reject: (error: Error) => void}} QueuedJob
 * @typedef {{limit?: number, folder?: string, wasm?: string}} Settings
 */

// By default. Each holds its own WebAssembly memory.
const MAX_WORKERS = 4;
// A worker that has had no task for this long is stopped.
const IDLE_MILLISECONDS = 5000;
const NO_WORKER =
  "worker.js did not start. Serve the package's folder, name it with setDecoderPath, and allow it " +
  "in any content security policy.";

export const cancelled = () => new TxcError("cancelled", "cancelled");

/** Resolves when all that was ready to run has run. A timer would be slow in a hidden tab. */
function nextTask() {
  const { port1, port2 } = new MessageChannel();
  return new Promise((resolve) => {
    port1.onmessage = () => resolve(port1.close());
    port2.postMessage(null);
  });
}

/** @param {string | undefined} folder */
function startWorker(folder) {
  const script = folder ?? import.meta.url;
  const isForeign = /^https?:/.test(script) && new URL(script).origin !== location.origin;
  // Bundlers look for just this form.
  if (!folder && !isForeign)
    return new Worker(new URL("../worker.js", import.meta.url), { type: "module" });
  const address = new URL(`${folder ? "" : "../"}worker.js`, script);
  if (!isForeign) return new Worker(address, { type: "module" });
  // A worker's own script must be of the page's origin, but what it imports need not be.
  const stub = new Blob([`import ${JSON.stringify(address)};`], { type: "text/javascript" });
  const stubAddress = URL.createObjectURL(stub);
  const worker = new Worker(stubAddress, { type: "module" });
  URL.revokeObjectURL(stubAddress);
  return worker;
}

export class Pool {
  /** @type {QueuedJob[]} */
  #waiting = [];
  /** @type {Map<Worker, ReturnType<typeof setTimeout>>} */
  #idle = new Map();
  #busy = 0;

  /** @param {Settings} [settings] */
  constructor(settings = {}) {
    this.settings = settings;
  }

  get limit() {
    return this.settings.limit ?? Math.min(navigator.hardwareConcurrency || 1, MAX_WORKERS);
  }

  /** @param {Job} job @returns {Promise<any>} */
  run(job) {
    return new Promise((resolve, reject) => {
      const firstPlain = job.isUrgent ? this.#waiting.findIndex((each) => !each.isUrgent) : -1;
      this.#waiting.splice(firstPlain < 0 ? Infinity : firstPlain, 0, { ...job, resolve, reject });
      void this.#serve();
    });
  }

  /**
   * Starts the workers, so that they are ready by the time that a file has arrived.
   * @param {AbortSignal} signal
   */
  warmUp(signal) {
    for (let count = this.#busy + this.#idle.size; count < this.limit; count++)
      this.run({ message: { task: "start" }, signal }).catch(() => {});
  }

  stopIdle() {
    for (const worker of this.#idle.keys()) this.#take(worker).terminate();
  }

  async #serve() {
    if (this.#busy >= this.limit) return;
    this.#busy++;
    for (let job; (job = this.#waiting.shift());) {
      const { ifLast, resolve, reject, signal } = job;
      if (signal?.aborted) reject(cancelled());
      else if (ifLast && !this.#waiting.length) ifLast().then(resolve, reject);
      else await this.#perform(job).then(resolve, reject);
      // An urgent job often leads to another, which must not find a long one under way.
      if (job.isUrgent) await nextTask();
    }
    this.#busy--;
  }

  /** @param {Worker} worker */
  #take(worker) {
    clearTimeout(this.#idle.get(worker));
    this.#idle.delete(worker);
    return worker;
  }

  #worker() {
    const [spare] = this.#idle.keys();
    try {
      return spare ? this.#take(spare) : startWorker(this.settings.folder);
    } catch (cause) {
      throw new TxcError("no-decoder", NO_WORKER, { cause });
    }
  }

  /** @param {Job} job */
  async #perform({ message, transfer = [], signal }) {
    const [worker, finished] = [this.#worker(), new AbortController()];
    const answer = await new Promise((resolve, reject) => {
      signal?.addEventListener("abort", () => reject(cancelled()), { signal: finished.signal });
      worker.onerror = () => reject(new TxcError("no-decoder", NO_WORKER));
      worker.onmessage = ({ data }) => resolve(data);
      worker.postMessage({ ...message, wasm: this.settings.wasm }, transfer);
    })
      .catch((error) => {
        worker.terminate();
        throw error;
      })
      .finally(() => finished.abort());
    const stop = () => this.#take(worker).terminate();
    this.#idle.set(worker, setTimeout(stop, IDLE_MILLISECONDS));
    if (answer.failure) throw new TxcError(answer.failure.code, answer.failure.message);
    return answer.result;
  }
}
