import * as THREE from "three";
export type Decode = (isFlipped: boolean) => Promise<THREE.Texture>;
/**
 * Gives a texture, and its clones, what three.js does only for images. It may have blocks now and
 * plain pixels later, or the reverse, since a preview's size differs from the whole file's.
 * @template {THREE.Texture} T
 * @param {T} texture @param {Decode} [decode] Makes its blocks again, either way up.
 */
export declare function asOrdinary<T extends THREE.Texture>(texture: T, decode?: Decode): T;
