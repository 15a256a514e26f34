export type MapInfo = import("../texcodec.js").MapInfo;
export type Header = import("../texcodec.js").Header;
export type Options = import("../texcodec.js").Options;
export type MapRequest = {
    area: number[];
    level: number;
    width: number;
    height: number;
};
/**
 * @typedef {import("../texcodec.js").MapInfo} MapInfo
 * @typedef {import("../texcodec.js").Header} Header
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {{area: number[], level: number, width: number, height: number}} MapRequest The area is in
 *   pixels of the full size, and the sides are those of the result.
 */
export declare const NOT_ENDLESS = "the picture has no endless plane: encode its source with --endless";
/** @param {boolean} holds @param {string} message */
export declare function requireArgument(holds: boolean, message: string): void;
/** @param {Header} header @param {Options} options @returns {MapRequest[]} One for each map. */
export declare function requestsOf(header: Header, options: Options): MapRequest[];
/** @param {import("./core.js").Core} core @param {MapRequest} request @param {Options} options */
export declare function writeRequest(core: import("./core.js").Core, { area: [x, y, width, height] }: MapRequest, options: Options): number;
