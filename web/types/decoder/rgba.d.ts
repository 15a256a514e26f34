export type Picture = import("../texcodec.js").Picture;
/** @typedef {import("../texcodec.js").Picture} Picture */
/**
 * Returns a picture as 8-bit RGBA, such as `ImageData` and WebGL take. Floats go by their values:
 * their light becomes sRGB with straight alpha, and signed normals are moved into 0..1.
 * @param {Picture} picture
 * @returns {Uint8ClampedArray<ArrayBuffer>}
 */
export declare function toRgba(picture: Picture): Uint8ClampedArray<ArrayBuffer>;
/**
 * Returns a picture as RGBA floats: the source's own values, or else its codes scaled to 0..1.
 * @param {Picture} picture
 */
export declare function toFloats({ pixels, channels, depth, range }: Picture): Float32Array<ArrayBuffer>;
