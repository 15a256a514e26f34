// Downloads a file as three.js's FileLoader does, but can be aborted in every version of three.js.
import * as THREE from "three";
import { TxcError } from "../decoder/errors.js";
import { cancelled } from "../workers/pool.js";

/**
 * Resolves to the file's bytes. The loader gives the request's headers and credentials.
 * @param {THREE.Loader<any>} loader @param {string} url @param {AbortSignal} signal
 * @param {(event: ProgressEvent) => void} [onProgress]
 * @returns {Promise<ArrayBuffer>}
 */
export async function download(loader, url, signal, onProgress) {
  const key = `txc:${url}`;
  const cached = THREE.Cache.get(key);
  if (cached) return cached;
  /** @type {Response | undefined} */
  let response;
  try {
    const credentials = loader.withCredentials ? "include" : "same-origin";
    response = await fetch(url, { headers: loader.requestHeader, credentials, signal });
    // Some apps' own schemes answer with the status 0.
    if (!response.ok && response.status)
      throw new Error(`the server responded with ${response.status} ${response.statusText}`);
    const file = await bodyOf(response, onProgress);
    THREE.Cache.add(key, file);
    return file;
  } catch (/** @type {any} */ cause) {
    if (signal.aborted) throw cancelled();
    const error = new TxcError("not-loaded", `${url}: ${cause.message}`, { cause });
    throw Object.assign(error, { response });
  }
}

/** @param {Response} response @param {(event: ProgressEvent) => void} [onProgress] */
async function bodyOf(response, onProgress) {
  if (!onProgress || !response.body) return response.arrayBuffer();
  const { headers } = response;
  const total = Number(headers.get("X-File-Size") ?? headers.get("Content-Length"));
  const reader = response.body.getReader();
  const chunks = [];
  for (let loaded = 0, part; !(part = await reader.read()).done;) {
    chunks.push(part.value);
    loaded += part.value.length;
    onProgress(new ProgressEvent("progress", { lengthComputable: total > 0, loaded, total }));
  }
  return new Blob(chunks).arrayBuffer();
}
