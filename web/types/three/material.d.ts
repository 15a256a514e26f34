import * as THREE from "three";
/**
 * Returns the material. With `decode`, its maps follow their `flipY` as ordinary textures do.
 * @param {import("../workers/decoding.js").Decoded} decoded
 * @param {(isFlipped: boolean) => Promise<import("../workers/decoding.js").Decoded>} [decode]
 */
export declare function materialOf({ header, maps, plan }: import("../workers/decoding.js").Decoded, decode?: (isFlipped: boolean) => Promise<import("../workers/decoding.js").Decoded>): THREE.MeshStandardMaterial;
