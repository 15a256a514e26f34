// Gives an adapter all that does not depend on its engine: workers, formats and glTF's slots.
export { TxcError } from "./decoder/errors.js";
export { Decoder } from "./engine/decoder.js";
export { deviceOf } from "./engine/device.js";
export { download } from "./engine/download.js";
export { decodeGltfImage, GLTF_EXTENSION } from "./engine/gltf.js";
