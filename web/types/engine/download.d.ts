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
 * Resolves to the file's bytes.
 * @param {string} url
 * @param {{signal: AbortSignal, headers?: Record<string, string>, credentials?: RequestCredentials}} settings
 * @param {Listeners} [listeners]
 * @returns {Promise<ArrayBuffer>}
 */
export declare function download(url: string, { signal, headers, credentials }: {
    signal: AbortSignal;
    headers?: Record<string, string>;
    credentials?: RequestCredentials;
}, listeners?: Listeners): Promise<ArrayBuffer>;
