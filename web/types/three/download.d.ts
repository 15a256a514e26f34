import * as THREE from "three";
/**
 * Resolves to the file's bytes. The loader gives the request's headers and credentials.
 * @param {THREE.Loader<any>} loader @param {string} url @param {AbortSignal} signal
 * @param {(event: ProgressEvent) => void} [onProgress]
 * @returns {Promise<ArrayBuffer>}
 */
export declare function download(loader: THREE.Loader<any>, url: string, signal: AbortSignal, onProgress?: (event: ProgressEvent) => void): Promise<ArrayBuffer>;
