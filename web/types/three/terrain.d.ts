import { PatchedMaterial } from "./patched.js";
export type TerrainSettings = {
    /**
     * How many times each layer's picture fits into one unit of UV or, if
     * it is triplanar, of the world.
     */
    scales: number[];
    /**
     * One for each layer, from 0 to 2^32 - 1.
     */
    seeds: number[];
    /**
     * How far the higher of two layers wins where they meet. 0 is not at all.
     */
    byHeight: number;
    /**
     * The strength of the large blotches, usually 1.
     */
    variation: number;
    triplanar: boolean;
};
/** Returns a value for each of the most layers that there can be. @param {number[]} values @param {number} usual */
export declare const forAllLayers: (values: number[], usual: number) => number[];
/** Renders a terrain. The settings in `terrain` may be changed at any time. */
export declare class TerrainMaterial extends PatchedMaterial {
    /** @type {TerrainSettings} */
    terrain: TerrainSettings;
    /** @type {import("three").Texture[]} */
    weights: import("three").Texture[];
    /** @type {import("./layers.js").LayerArrays | null} */
    layers: import("./layers.js").LayerArrays | null;
    layerCount: number;
    /** @param {import("three").MeshStandardMaterial} source */
    copy(source: import("three").MeshStandardMaterial): this;
    variant(): string;
    /** @param {import("./patched.js").Shader} shader */
    patch(shader: import("./patched.js").Shader): void;
}
