export type OnProgress = (event: ProgressEvent) => void;
export type Workers = import("../workers/decoding.js").Workers;
export type Options = import("../texcodec.js").Options;
export type TexelOptions = Omit<import("../gpu/texels.js").TexelOptions, "layout">;
export type Fetched = {
    url: string;
    isPreview: boolean;
    decode: (texelOptions: TexelOptions, options?: Options) => Promise<import("../workers/decoding.js").Decoded>;
    /**
     * Has a worker do a task on the file.
     */
    run: (message: object, workers?: Workers) => Promise<any>;
};
export type Load = {
    loader: import("three").Loader<any>;
    decoder: import("../engine/decoder.js").Decoder;
    options: Options;
    name: string;
    onProgress?: OnProgress;
};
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
export declare function counted<T>({ loader, decoder, options, name, onProgress }: Load, build: (fetched: Fetched) => Promise<T>, onPreview?: (preview: Fetched) => void): Promise<T>;
/**
 * Starts a load. `early` resolves to what is built from the file's preview, and never if it has none.
 * @template T
 * @param {Load} load @param {(fetched: Fetched) => Promise<T>} build
 */
export declare function withPreview<T>(load: Load, build: (fetched: Fetched) => Promise<T>): {
    early: Promise<T>;
    whole: Promise<T>;
};
