export type Device = {
    maxSize: number;
    wantsHalves: boolean;
    isWebGpu?: boolean;
    hasWgsl?: boolean;
    formats?: import("../gpu/texels.js").Formats;
};
/**
 * Returns a renderer's limits and formats. The BC formats go first, since desktop drivers may offer
 * the others and expand them in software.
 * @param {object} renderer
 * @returns {Device}
 */
export declare function deviceOf(renderer: object): Device;
/** Returns what suits either kind of renderer, when none has been named. @returns {Device} */
export declare function anyDevice(): Device;
