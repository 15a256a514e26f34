export type Opened = import("./header.js").Opened;
export type Options = import("../texcodec.js").Options;
export type MapRequest = import("./requests.js").MapRequest;
export type Stripe = {
    rows: Uint8Array[];
    borders: Uint8Array;
};
/**
 * @param {Opened} opened @param {Options} options
 * @param {Stripe[]} [stripes] All of them, from the top down.
 * @returns {import("../texcodec.js").Picture[]}
 */
export declare function picturesOf(opened: Opened, options: Options, stripes?: Stripe[]): import("../texcodec.js").Picture[];
/**
 * Decodes some rows of the whole picture or tile, at its full size.
 * @param {Opened} opened @param {Options} options @param {number[]} rows The first, and how many.
 * @returns {Stripe}
 */
export declare function stripeOf(opened: Opened, options: Options, [top, height]: number[]): Stripe;
