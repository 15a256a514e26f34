export type Picture = import("../texcodec.js").Picture;
export type BlockFormat = import("../texcodec.js").BlockFormat;
export type Uncompressed = import("../texcodec.js").MapInfo & {
    pixels: Uint8Array | Uint16Array | Float32Array;
};
export type Texels = Uncompressed | import("../texcodec.js").Blocks;
export type Formats = {
    any?: BlockFormat;
    solid?: BlockFormat;
    normal?: BlockFormat;
    red?: BlockFormat;
};
export type TexelOptions = {
    /**
     * The file's own samples, or 8-bit RGBA.
     * "shown" stretches data that would not be seen in that, and "deep" gives RGBA floats for floats
     * and for 16-bit data.
     */
    layout: "samples" | "bytes" | "shown" | "deep";
    isMaterial?: boolean;
    wantsHalves?: boolean;
    formats?: Formats;
    /**
     * By default, what the map holds says how it is read.
     */
    use?: "any" | "normal" | "red";
    /**
     * For blocks, which the GPU cannot flip.
     */
    isFlipped?: boolean;
};
/**
 * @param {import("../decoder/core.js").Core} core @param {Picture[]} pictures
 * @param {import("../texcodec.js").Header} header @param {TexelOptions} texelOptions
 * @returns {{maps: Texels[], plan?: import("./slots.js").Plan}}
 */
export declare function texelsOf(core: import("../decoder/core.js").Core, pictures: Picture[], header: import("../texcodec.js").Header, texelOptions: TexelOptions): {
    maps: Texels[];
    plan?: import("./slots.js").Plan;
};
