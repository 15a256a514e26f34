export type Header = import("../texcodec.js").Header;
export type Options = import("../texcodec.js").Options;
export type Bytes = import("../texcodec.js").Bytes;
export type Workers = {
    pool: import("./pool.js").Pool;
    signal?: AbortSignal;
    isUrgent?: boolean;
};
export type Decoded = {
    header: Header;
    maps: import("../gpu/texels.js").Texels[];
    plan?: import("../gpu/slots.js").Plan;
};
/**
 * Reads a header ahead of any decoding, so that the pool soon knows all that it has to do.
 * @param {Workers} workers @param {Bytes} file @returns {Promise<Header>}
 */
export declare const headerInWorker: ({ pool, signal }: Workers, file: Bytes) => Promise<Header>;
/** @param {Workers} workers @param {Bytes} file @returns {Promise<import("../texcodec.js").Endless | null>} */
export declare const endlessInWorker: ({ pool, signal }: Workers, file: Bytes) => Promise<import("../texcodec.js").Endless | null>;
/**
 * @param {Workers} workers @param {Bytes} file @param {Header} header @param {Options} options
 * @param {import("../gpu/texels.js").TexelOptions} texelOptions
 * @returns {Promise<Decoded>}
 */
export declare function decodeInWorkers({ pool, signal, isUrgent }: Workers, file: Bytes, header: Header, options: Options, texelOptions: import("../gpu/texels.js").TexelOptions): Promise<Decoded>;
