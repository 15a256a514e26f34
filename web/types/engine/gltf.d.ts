export declare const GLTF_EXTENSION = "TEXCODEC_texture_txc";
/**
 * Resolves as soon as there is something to show. That is `first`, which is the image's preview if
 * the decoder shows previews, and else what `whole` resolves to. Rows run from the top.
 * @param {import("./decoder.js").Decoder} decoder @param {any} json The model's.
 * @param {number} source The index of the image. @param {ArrayBuffer | Promise<ArrayBuffer>} bytes
 */
export declare function decodeGltfImage(decoder: import("./decoder.js").Decoder, json: any, source: number, bytes: ArrayBuffer | Promise<ArrayBuffer>): Promise<{
    first: import("../workers/decoding.js").Decoded;
    whole: Promise<import("../workers/decoding.js").Decoded>;
}>;
