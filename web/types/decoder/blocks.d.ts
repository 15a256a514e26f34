/**
 * @param {import("./core.js").Core} core @param {import("../texcodec.js").Picture} picture
 * @param {import("../texcodec.js").BlockFormat} format
 * @param {{tilesAcross: boolean, tilesDown: boolean}} tiling @param {boolean} isFlipped
 * @returns {import("../texcodec.js").Blocks}
 */
export declare function blocksOf(core: import("./core.js").Core, { pixels, ...map }: import("../texcodec.js").Picture, format: import("../texcodec.js").BlockFormat, tiling: {
    tilesAcross: boolean;
    tilesDown: boolean;
}, isFlipped: boolean): import("../texcodec.js").Blocks;
/**
 * Returns the header with the tiling of what was decoded: a window's edges do not meet.
 * @param {import("../texcodec.js").Header} header @param {import("../texcodec.js").Options} options
 */
export declare const withTiling: (header: import("../texcodec.js").Header, { window, endless }: import("../texcodec.js").Options) => import("../texcodec.js").Header;
