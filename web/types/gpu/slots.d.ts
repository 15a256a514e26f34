export type Uncompressed = import("./texels.js").Uncompressed;
export type Source = import("./surface.js").Source;
export type Plan = {
    /**
     * The place of each slot's map.
     */
    slots: Record<string, number | undefined>;
    blending: "solid" | "cut-out" | "blended";
};
/**
 * Returns the maps, and the slot of each. Maps that have to be made for a slot follow the file's
 * own.
 * @param {import("../texcodec.js").MapInfo[]} stored @param {Uncompressed[]} given The same, as RGBA.
 * @returns {{maps: Uncompressed[], plan: Plan}}
 */
export declare function planOf(stored: import("../texcodec.js").MapInfo[], given: Uncompressed[]): {
    maps: Uncompressed[];
    plan: Plan;
};
