export type MapInfo = import("../texcodec.js").MapInfo;
export type Part = Exclude<import("../texcodec.js").Content, "data" | "gloss">;
export type Source = {
    index: number;
    channel: number;
    isInverted: boolean;
};
/**
 * Returns the source of each part. A map that is not spare goes first, and then one that holds
 * nothing else.
 * @param {MapInfo[]} maps
 * @returns {Partial<Record<Part, Source>>}
 */
export declare function partsOf(maps: MapInfo[]): Partial<Record<Part, Source>>;
/**
 * Stretches data that leaves 0..1, such as a terrain's heights, over that range.
 * @param {import("../texcodec.js").Picture} picture
 */
export declare function stretchedIfOutside(picture: import("../texcodec.js").Picture): import("../texcodec.js").Picture;
/** Returns whether floats hold a normal map's vectors from -1 to 1. @param {MapInfo} map */
export declare const hasSignedNormals: ({ role, range }: MapInfo) => boolean;
/**
 * Divides premultiplied colour by its alpha, in place.
 * @param {Uint8Array | Uint16Array | Float32Array} rgba
 */
export declare function unpremultiply(rgba: Uint8Array | Uint16Array | Float32Array): void;
