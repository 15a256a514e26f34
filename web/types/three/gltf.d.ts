/**
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {import("../engine/decoder.js").Decoder} decoder
 * @returns {import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin}
 */
export declare function pluginFor(parser: import("three/addons/loaders/GLTFLoader.js").GLTFParser, decoder: import("../engine/decoder.js").Decoder): import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin;
