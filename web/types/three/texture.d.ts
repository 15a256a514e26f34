import * as THREE from "three";
/**
 * Returns a map's texture. Blocks must have been flipped already, as `flipY` will say.
 * @param {import("../gpu/texels.js").Texels} map
 * @param {import("../texcodec.js").Header} header
 */
export declare function textureOf(map: import("../gpu/texels.js").Texels, { tilesAcross, tilesDown }: import("../texcodec.js").Header): THREE.CompressedTexture<THREE.CompressedTextureImageData> | THREE.DataTexture;
