import * as THREE from "three";
export type Listeners = {
    onProgress?: (event: ProgressEvent) => void;
    /**
     * Gets the start of the file, once that has come.
     */
    onHead?: (head: ArrayBuffer) => void;
    /**
     * If so, a download that must wait asks for its head.
     */
    expectsPreview?: () => boolean;
};
/**
 * @typedef {object} Listeners
 * @property {(event: ProgressEvent) => void} [onProgress]
 * @property {(head: ArrayBuffer) => void} [onHead] Gets the start of the file, once that has come.
 * @property {() => boolean} [expectsPreview] If so, a download that must wait asks for its head.
 */
/**
 * Resolves to the file's bytes. The loader gives the request's headers and credentials.
 * @param {THREE.Loader<any>} loader @param {string} url @param {AbortSignal} signal
 * @param {Listeners} listeners
 * @returns {Promise<ArrayBuffer>}
 */
export declare function download(loader: THREE.Loader<any>, url: string, signal: AbortSignal, listeners: Listeners): Promise<ArrayBuffer>;
