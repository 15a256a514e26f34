import * as THREE from "three";
export declare class PendingTexture {
    #private;
    texture: any;
    /** @param {boolean} expectsBlocks */
    constructor(expectsBlocks: boolean);
    /** Shows plain pixels on all that are not filled yet. @param {THREE.Texture} preview */
    show(preview: THREE.Texture): void;
    /**
     * Fills the texture and its clones. Blocks are made again for any that is the other way up.
     * @param {import("./ordinary.js").Decode} decode
     */
    fill(decode: import("./ordinary.js").Decode): Promise<any>;
}
