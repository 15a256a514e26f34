import * as THREE from "three";
import { TxcError } from "./decoder/errors.js";
import { TerrainMaterial } from "./three/terrain.js";
export { TxcError };
export { TERRAIN_GLSL } from "./glsl.js";
export type OnProgress = (event: ProgressEvent) => void;
export type Weights = string | THREE.Texture;
export type Fetched = import("./three/fetching.js").Fetched;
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
    /**
     * With true, materials, terrains and models resolve as soon as their files' previews can be shown,
     * and sharpen later.
     * @param {boolean} isWanted
     */
    setPreviews(isWanted: boolean): this;
    /** @param {number} limit */
    setWorkerLimit(limit: number): this;
    /** Cancels the loads that are under way, which reject with the code "cancelled". */
    abort(): this;
    /** Aborts, and stops the workers. The loader starts new ones if it is used again. */
    dispose(): this;
    /**
     * Returns the texture at once and fills it in later, as TextureLoader does. It shows the
     * file's preview meanwhile.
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
     * Resolves to a material that renders the file's endless plane.
     * @param {string} url
     * @param {import("./three/endless.js").EndlessSettings} [settings]
     * @param {OnProgress} [onProgress]
     */
    loadEndlessAsync(url: string, settings?: import("./three/endless.js").EndlessSettings, onProgress?: OnProgress): Promise<import("./three/endless.js").EndlessMaterial & {
        isForWebGpu: boolean;
    }>;
    /**
     * Resolves to the texture arrays of up to eight endless layers, for a shader of your own.
     * @param {string[]} urls
     * @returns {Promise<import("./three/layers.js").LayerArrays>}
     */
    loadLayersAsync(urls: string[]): Promise<import("./three/layers.js").LayerArrays>;
    /**
     * Resolves to a material that blends up to eight endless layers. A map of `weights` has a channel
     * for each of four layers, and lies on the mesh's UVs. `scales` may be one number for all.
     * @param {string[]} urls
     * @param {Partial<Omit<import("./three/terrain.js").TerrainSettings, "scales">> & {scales?: number | number[], weights: Weights | Weights[]}} settings
     */
    loadTerrainAsync(urls: string[], settings: Partial<Omit<import("./three/terrain.js").TerrainSettings, "scales">> & {
        scales?: number | number[];
        weights: Weights | Weights[];
    }): Promise<TerrainMaterial & {
        layers: import("./three/layers.js").LayerArrays;
        weights: THREE.Texture<any, THREE.TextureEventMap>[];
        layerCount: number;
    }>;
}
/**
 * Reads the models of `texcodec gltf`: `gltfLoader.register(txcGltfPlugin)`.
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {TxcLoader} [loader] Whose settings to use. By default, the one that was set up last.
 */
export declare function txcGltfPlugin(parser: import("three/addons/loaders/GLTFLoader.js").GLTFParser, loader?: TxcLoader): import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin;
