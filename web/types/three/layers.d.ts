import * as THREE from "three";
export type LayerArrays = {
    tables: THREE.Texture;
    /**
     * sRGB colour, and height.
     */
    colours: THREE.Texture;
    /**
     * A normal's red and green, roughness and occlusion.
     */
    details: THREE.Texture;
};
export type Slice = import("../texcodec.js").Blocks | import("../texcodec.js").Picture;
/**
 * @typedef {object} LayerArrays Each has a slice for each layer.
 * @property {THREE.Texture} tables
 * @property {THREE.Texture} colours sRGB colour, and height.
 * @property {THREE.Texture} details A normal's red and green, roughness and occlusion.
 * @typedef {import("../texcodec.js").Blocks | import("../texcodec.js").Picture} Slice
 */
/**
 * Resolves to the arrays.
 * @param {import("./fetching.js").Fetched[]} files @param {import("../engine/decoder.js").Decoder} decoder
 * @returns {Promise<LayerArrays>}
 */
export declare function layerArraysOf(files: import("./fetching.js").Fetched[], decoder: import("../engine/decoder.js").Decoder): Promise<LayerArrays>;
