// Runs one load: downloads a file, hands its preview on, and counts it with the loader's manager.
import * as THREE from "three";
import { download } from "../engine/download.js";
import { review } from "../engine/turns.js";

/**
 * @typedef {(event: ProgressEvent) => void} OnProgress
 * @typedef {import("../workers/decoding.js").Workers} Workers
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {Omit<import("../gpu/texels.js").TexelOptions, "layout">} TexelOptions
 * @typedef {object} Fetched A file that has come, or its preview.
 * @property {string} url
 * @property {boolean} isPreview
 * @property {(texelOptions: TexelOptions, options?: Options) => Promise<import("../workers/decoding.js").Decoded>} decode
 * @property {(message: object, workers?: Workers) => Promise<any>} run Has a worker do a task on the file.
 * @typedef {object} Load
 * @property {import("three").Loader<any>} loader
 * @property {import("../engine/decoder.js").Decoder} decoder
 * @property {Options} options
 * @property {string} name
 * @property {OnProgress} [onProgress]
 */

/**
 * Fetches a file and builds the result. The manager counts one item, which ends when the caller
 * has been given its result. `onPreview` is called at most once, and only if there is one.
 * @template T
 * @param {Load} load @param {(fetched: Fetched) => Promise<T>} build
 * @param {(preview: Fetched) => void} [onPreview]
 */
export async function counted({ loader, decoder, options, name, onProgress }, build, onPreview) {
  const { manager } = loader;
  const url = manager.resolveURL(loader.path + name);
  /** @type {Workers | undefined} */
  let workers = decoder.workers();
  /** @param {ArrayBuffer} file @param {boolean} isPreview @returns {Fetched} */
  function fetched(file, isPreview) {
    const pool = () => ({ ...(workers ?? decoder.workers()), isUrgent: isPreview });
    return {
      url,
      isPreview,
      decode: (texelOptions, own = isPreview ? {} : options) =>
        decoder.decode(pool(), url, file, own, { ...texelOptions, layout: "deep" }),
      run: (message, own = pool()) => decoder.run(own, url, { ...message, file }),
    };
  }
  // A preview is of the whole picture, and says nothing of a part of it.
  let wantsHead = !!onPreview && !(options.window || options.endless);
  /** @param {ArrayBuffer} head */
  async function onHead(head) {
    if (!wantsHead || !workers) return;
    wantsHead = false;
    const preview = await decoder.previewOf(workers, head);
    if (!preview) return;
    onPreview?.(fetched(preview, true));
    decoder.hasSeenPreview = true;
    review();
  }
  const expectsPreview = () => decoder.showsPreviews || decoder.hasSeenPreview;
  const either = new AbortController();
  for (const signal of [workers.signal, manager.abortController?.signal])
    signal?.addEventListener("abort", () => either.abort(), { signal: either.signal });
  manager.itemStart(url);
  try {
    const early = wantsHead ? { onHead, expectsPreview } : {};
    const credentials = loader.withCredentials ? "include" : "same-origin";
    const file =
      THREE.Cache.get(`txc:${url}`) ??
      (await download(
        url,
        { signal: either.signal, headers: loader.requestHeader, credentials },
        { onProgress, ...early },
      ));
    THREE.Cache.add(`txc:${url}`, file);
    return await build(fetched(file, false));
  } catch (error) {
    manager.itemError(url);
    throw error;
  } finally {
    // What is decoded again later is no part of this load.
    workers = undefined;
    either.abort();
    setTimeout(() => manager.itemEnd(url));
  }
}

/**
 * Starts a load. `early` resolves to what is built from the file's preview, and never if it has none.
 * @template T
 * @param {Load} load @param {(fetched: Fetched) => Promise<T>} build
 */
export function withPreview(load, build) {
  /** @type {(preview: Fetched) => void} */
  let onPreview = () => {};
  /** @type {Promise<T>} */
  const early = new Promise((resolve) => (onPreview = (preview) => resolve(build(preview))));
  return { early, whole: counted(load, build, onPreview) };
}
