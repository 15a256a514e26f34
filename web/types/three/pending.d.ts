export declare class PendingTexture {
    #private;
    texture: any;
    /** @param {boolean} expectsBlocks */
    constructor(expectsBlocks: boolean);
    /**
     * Fills the texture and its clones. Blocks are made again for any that is the other way up.
     * @param {import("./ordinary.js").Decode} decode
     */
    fill(decode: import("./ordinary.js").Decode): Promise<any>;
}
