/** @param {string | undefined} url Of txc.wasm, if it does not lie beside this script. */
export declare function setWasmAddress(url: string | undefined): void;
/**
 * Runs `action` with the WebAssembly. What `action` allocates is freed after it.
 * @template T
 * @param {(core: Core) => T} action
 */
export declare function withCore<T>(action: (core: Core) => T): Promise<T>;
export declare class Core {
    exports: any;
    /** @type {number[]} */
    held: number[];
    /** @param {any} exports */
    constructor(exports: any);
    /** @returns {ArrayBuffer} It is replaced whenever it grows. */
    get memory(): ArrayBuffer;
    /** @param {number} status */
    check(status: number): void;
    /** Returns the address of zeroed memory. @param {number} size */
    allocate(size: number): number;
    /**
     * Copies the pieces in, back to back, and returns their address.
     * @param {import("../texcodec.js").Bytes[]} pieces
     */
    place(...pieces: import("../texcodec.js").Bytes[]): number;
    /** @param {number} start @param {number} size */
    bytes(start: number, size: number): Uint8Array<ArrayBuffer>;
    /** @param {number} start */
    view(start: number): DataView<ArrayBuffer>;
    /** @param {number} start */
    word(start: number): number;
    /**
     * Writes members of 32 bits.
     * @param {number} start @param {Record<string, number>} layout
     * @param {Record<string, number | boolean>} members
     */
    write(start: number, layout: Record<string, number>, members: Record<string, number | boolean>): number;
    /** @param {number} start */
    text(start: number): string;
}
