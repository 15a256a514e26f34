/**
 * Returns the image of plain 8-bit pixels as a canvas, which exporters can draw. Its `data`, which
 * is what the GPU gets, keeps the colour under clear texels.
 * @param {{data: Uint8Array, width: number, height: number}} image
 */
export declare function drawable(image: {
    data: Uint8Array;
    width: number;
    height: number;
}): {
    data: Uint8Array;
    width: number;
    height: number;
};
/**
 * Lets GLTFExporter take the image as a canvas, since it ignores `flipY` for one that has `data`.
 * Only an exporter reads `userData.mimeType`, and it does so just before it takes the image.
 * @param {import("three").Texture} texture
 */
export declare function exportUpright(texture: import("three").Texture): void;
