import * as THREE from "three";
export type Decode = (isFlipped: boolean) => Promise<THREE.Texture>;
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
 * Gives a texture, and its clones, what three.js does only for images.
 * @template {THREE.Texture} T
 * @param {T} texture @param {Decode} [decode] Makes its blocks again, either way up.
 */
export declare function asOrdinary<T extends THREE.Texture>(texture: T, decode?: Decode): T;
