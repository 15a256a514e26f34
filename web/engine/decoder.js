// Decodes files on a pool of workers, for one GPU and with one set of settings.
import { decodeInWorkers, headerInWorker } from "../workers/decoding.js";
import { TxcError } from "../decoder/errors.js";
import { Pool } from "../workers/pool.js";
import { requestsOf } from "../decoder/requests.js";
import { HEAD_BYTES } from "../decoder/structs.js";
import { anyDevice } from "./device.js";

/** @typedef {import("../texcodec.js").Options} Options */

// Every GPU takes this many pixels a side.
const SAFE_SIZE = 2048;
const sharedPool = new Pool();

export class Decoder {
  pool = sharedPool;
  maxSize = Infinity;
  showsPreviews = false;
  hasSeenPreview = false;
  /** @type {import("./device.js").Device | undefined} */
  device;
  #running = new AbortController();

  /**
   * Gives this decoder workers of its own, with these settings.
   * @param {import("../workers/pool.js").Settings} settings
   */
  setWorkers(settings) {
    this.pool.stopIdle();
    this.pool = new Pool({ ...this.pool.settings, ...settings });
  }

  /**
   * Returns the workers for one load, which `cancel` ends.
   * @returns {import("../workers/decoding.js").Workers}
   */
  workers() {
    this.pool.warmUp(this.#running.signal);
    return { pool: this.pool, signal: this.#running.signal };
  }

  cancel() {
    this.#running.abort();
    this.#running = new AbortController();
  }

  /** @param {string} name @param {import("../texcodec.js").Header} header @param {Options} options */
  #deviceFor(name, header, options) {
    const [{ width, height }] = requestsOf(header, options);
    const side = Math.max(width, height);
    const isPlain = side <= SAFE_SIZE && header.maps.every((map) => map.depth === 8);
    const device =
      this.device ?? (isPlain ? { maxSize: SAFE_SIZE, wantsHalves: false } : anyDevice());
    if (side > device.maxSize)
      console.warn(`${name}: ${width} x ${height} is too large for this GPU, so it is reduced`);
    return device;
  }

  /**
   * @param {import("../workers/decoding.js").Workers} workers @param {string} name For messages.
   * @param {ArrayBuffer} file @param {Options} given @param {import("../gpu/texels.js").TexelOptions} texelOptions
   */
  async decode(workers, name, file, given, texelOptions) {
    try {
      const options = { ...given, maxSize: Math.min(given.maxSize ?? Infinity, this.maxSize) };
      const header = await headerInWorker(workers, file);
      if (header.maps.length > 1 && !texelOptions.isMaterial)
        throw new TxcError("bad-argument", "it holds a material: use loadMaterialAsync");
      const { maxSize, ...abilities } = this.#deviceFor(name, header, options);
      options.maxSize = Math.min(options.maxSize, maxSize);
      return await decodeInWorkers(workers, file, header, options, {
        ...abilities,
        ...texelOptions,
      });
    } catch (error) {
      throw named(error, name);
    }
  }

  /**
   * Resolves to the preview in a file's head, or to null. Any fault is left for the whole file to report.
   * @param {import("../workers/decoding.js").Workers} workers @param {ArrayBuffer} head
   * @returns {Promise<ArrayBuffer | null>}
   */
  previewOf(workers, head) {
    const message = { task: "preview", file: head.slice(0, HEAD_BYTES) };
    return this.run({ ...workers, isUrgent: true }, "", message).then(
      (found) => found?.buffer ?? null,
      () => null,
    );
  }

  /**
   * Has a worker do one task.
   * @param {import("../workers/decoding.js").Workers} workers @param {string} name For messages.
   * @param {object} message
   */
  run({ pool, ...how }, name, message) {
    return pool.run({ message, ...how }).catch((error) => Promise.reject(named(error, name)));
  }
}

/** @param {unknown} error @param {string} name */
const named = (error, name) =>
  error instanceof TxcError ? new TxcError(error.code, `${name}: ${error.message}`) : error;
