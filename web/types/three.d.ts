import * as THREE from "three";
import { TxcError } from "./decoder/errors.js";
export { TxcError };
export type OnProgress = (event: ProgressEvent) => void;
export type TexelOptions = Omit<import("./gpu/texels.js").TexelOptions, "layout">;
export type Fetched = {
    decode: (texelOptions: TexelOptions, options?: import("./texcodec.js").Options) => Promise<import("./workers/decoding.js").Decoded>;
    endless: () => Promise<import("./texcodec.js").Endless | null>;
    url: string;
};
/**
 * Loads .txc files. `load` and `loadAsync` give a texture, and `loadMaterialAsync` a material.
 * After `detectSupport`, a texture may be a CompressedTexture.
 * @extends {THREE.Loader<THREE.DataTexture>}
 */
export declare class TxcLoader extends THREE.Loader<THREE.DataTexture> {
    #private;
    /** @param {THREE.LoadingManager} [manager] */
    constructor(manager?: THREE.LoadingManager);
    /**
     * Sets the size, seed and so on of what is loaded from now on.
     * @param {import("./texcodec.js").Options} options
     */
    setOptions(options: import("./texcodec.js").Options): this;
    /**
     * Keeps textures compressed in video memory from now on, in the formats that this renderer has.
     * @param {object} renderer A WebGLRenderer, or a WebGPURenderer after its `init`.
     */
    detectSupport(renderer: object): this;
    /** Sets the longest side. A larger texture is halved until it fits. @param {number} pixels */
    setMaxSize(pixels: number): this;
    /** Names the folder from which the package's files are served. @param {string | URL} path */
    setDecoderPath(path: string | URL): this;
    /** @param {number} limit */
    setWorkerLimit(limit: number): this;
    /** Cancels the loads that are under way, which reject with the code "cancelled". */
    abort(): this;
    /** Aborts, and stops the workers. The loader starts new ones if it is used again. */
    dispose(): this;
    /**
     * Returns the texture at once and fills it in later, as TextureLoader does.
     * @param {string} url
     * @param {(texture: THREE.DataTexture) => void} [onLoad]
     * @param {OnProgress} [onProgress]
     * @param {(error: unknown) => void} [onError]
     */
    load(url: string, onLoad?: (texture: THREE.DataTexture) => void, onProgress?: OnProgress, onError?: (error: unknown) => void): any;
    /**
     * Resolves to the finished texture.
     * @param {string} url
     * @param {OnProgress} [onProgress]
     */
    loadAsync(url: string, onProgress?: OnProgress): Promise<THREE.DataTexture>;
    /**
     * Resolves to a MeshStandardMaterial. Each map goes where its role belongs. `userData.maps` lists
     * them all, the unused ones too.
     * @param {string} url
     * @param {OnProgress} [onProgress]
     */
    loadMaterialAsync(url: string, onProgress?: OnProgress): Promise<THREE.MeshStandardMaterial>;
    /**
     * Resolves to a material that renders the file's endless plane, under WebGLRenderer.
     * @param {string} url
     * @param {import("./three/endless.js").EndlessSettings} [settings]
     * @param {OnProgress} [onProgress]
     */
    loadEndlessAsync(url: string, settings?: import("./three/endless.js").EndlessSettings, onProgress?: OnProgress): Promise<import("./three/endless.js").EndlessMaterial>;
}
/**
 * Reads the models of `texcodec gltf`: `gltfLoader.register(txcGltfPlugin)`.
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {TxcLoader} [loader] Whose settings to use. By default, the one that was set up last.
 */
export declare function txcGltfPlugin(parser: import("three/addons/loaders/GLTFLoader.js").GLTFParser, loader?: TxcLoader): import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin;
