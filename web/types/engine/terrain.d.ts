export type File = {
    url: string;
    run: (message: object) => Promise<any>;
};
/** @typedef {{url: string, run: (message: object) => Promise<any>}} File `run` has a worker do a task on it. */
/**
 * Resolves to each layer's table and its two packed maps, all at the size of the largest.
 * @param {File[]} files @param {import("./decoder.js").Decoder} decoder
 */
export declare function decodeLayers(files: File[], decoder: import("./decoder.js").Decoder): Promise<{
    tables: import("../texcodec.js").Mipmap[];
    layers: any[];
}>;
/** Resolves to a file's table, or rejects if it has none. @param {File} file */
export declare function endlessOf(file: File): Promise<import("../texcodec.js").Endless>;
