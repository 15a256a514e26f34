export type Core = import("./core.js").Core;
export type Opened = {
    core: Core;
    data: number;
    size: number;
    header: import("../texcodec.js").Header;
};
/**
 * @typedef {import("./core.js").Core} Core
 * @typedef {{core: Core, data: number, size: number, header: import("../texcodec.js").Header}} Opened
 */
/** @param {Core} core @param {import("../texcodec.js").Bytes} file @returns {Opened} */
export declare function open(core: Core, file: import("../texcodec.js").Bytes): Opened;
/** Returns a copy of the preview in a file's head, if it has one. @param {Core} core @param {import("../texcodec.js").Bytes} head */
export declare function previewOf(core: Core, head: import("../texcodec.js").Bytes): Uint8Array<ArrayBuffer> | null;
/** @param {Opened} opened @returns {import("../texcodec.js").Endless | null} */
export declare function endlessOf({ core, data, size }: Opened): import("../texcodec.js").Endless | null;
