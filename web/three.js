// Loads .txc textures, materials and glTF models into three.js. Decoding runs on workers.
import * as THREE from "three";
import { TxcError } from "./decoder/errors.js";
import { requireArgument } from "./decoder/requests.js";
import { Decoder } from "./three/decoder.js";
import { deviceOf } from "./three/device.js";
import { download } from "./three/download.js";
import { endlessMaterialOf } from "./three/endless.js";
import { pluginFor } from "./three/gltf.js";
import { endlessOf, layerArraysOf } from "./three/layers.js";
import { loadNodes } from "./three/patched.js";
import { TerrainMaterial } from "./three/terrain.js";
import { checkWeights, MAX_LAYERS } from "./three/weights.js";
import { materialOf } from "./three/material.js";
import { asOrdinary } from "./three/ordinary.js";
import { PendingTexture } from "./three/pending.js";
import { textureOf } from "./three/texture.js";

export { TxcError };
export { TERRAIN_GLSL } from "./glsl.js";

/**
 * @typedef {(event: ProgressEvent) => void} OnProgress
 * @typedef {Omit<import("./gpu/texels.js").TexelOptions, "layout">} TexelOptions
 * @typedef {string | THREE.Texture} Weights A texture, or the address of an image or a .txc file.
 * @typedef {object} Fetched
 * @property {(texelOptions: TexelOptions, options?: import("./texcodec.js").Options) => Promise<import("./workers/decoding.js").Decoded>} decode
 * @property {(message: object, workers?: import("./workers/decoding.js").Workers) => Promise<any>} run Has a worker do a task on the file.
 * @property {string} url
 */

/** @type {WeakMap<TxcLoader, Decoder>} */
const decoders = new WeakMap();
let lastSet = new Decoder();

/**
 * Loads .txc files. `load` and `loadAsync` give a texture, and `loadMaterialAsync` a material.
 * After `detectSupport`, a texture may be a CompressedTexture.
 * @extends {THREE.Loader<THREE.DataTexture>}
 */
export class TxcLoader extends THREE.Loader {
  /** @type {import("./texcodec.js").Options} */
  #options = {};
  #decoder = new Decoder();

  /** @param {THREE.LoadingManager} [manager] */
  constructor(manager) {
    super(manager);
    decoders.set(this, this.#decoder);
  }

  /**
   * Sets the size, seed and so on of what is loaded from now on.
   * @param {import("./texcodec.js").Options} options
   */
  setOptions(options) {
    this.#options = { ...options };
    return this;
  }

  /**
   * Keeps textures compressed in video memory from now on, in the formats that this renderer has.
   * @param {object} renderer A WebGLRenderer, or a WebGPURenderer after its `init`.
   */
  detectSupport(renderer) {
    (lastSet = this.#decoder).device = deviceOf(renderer);
    return this;
  }

  /** Sets the longest side. A larger texture is halved until it fits. @param {number} pixels */
  setMaxSize(pixels) {
    requireArgument(pixels >= 1, "the largest size must be at least 1");
    (lastSet = this.#decoder).maxSize = pixels;
    return this;
  }

  /** Names the folder from which the package's files are served. @param {string | URL} path */
  setDecoderPath(path) {
    const base = globalThis.document?.baseURI ?? location.href;
    const folder = `${new URL(`${path}`.replace(/([^/])$/, "$1/"), base)}`;
    (lastSet = this.#decoder).setWorkers({ folder });
    return this;
  }

  /** @param {number} limit */
  setWorkerLimit(limit) {
    requireArgument(Number.isInteger(limit) && limit >= 1, "the worker limit must be at least 1");
    (lastSet = this.#decoder).setWorkers({ limit });
    return this;
  }

  /** Cancels the loads that are under way, which reject with the code "cancelled". */
  abort() {
    this.#decoder.cancel();
    return this;
  }

  /** Aborts, and stops the workers. The loader starts new ones if it is used again. */
  dispose() {
    this.abort().#decoder.pool.stopIdle();
    return this;
  }

  /**
   * Returns the texture at once and fills it in later, as TextureLoader does.
   * @param {string} url
   * @param {(texture: THREE.DataTexture) => void} [onLoad]
   * @param {OnProgress} [onProgress]
   * @param {(error: unknown) => void} [onError]
   */
  load(url, onLoad, onProgress, onError = console.error) {
    const pending = new PendingTexture(!!this.#decoder.device?.formats?.any);
    this.#counted(url, onProgress, (fetched) => pending.fill(textureDecoder(fetched))).then(
      onLoad,
      onError,
    );
    return pending.texture;
  }

  /**
   * Resolves to the finished texture.
   * @param {string} url
   * @param {OnProgress} [onProgress]
   */
  loadAsync(url, onProgress) {
    return this.#counted(url, onProgress, async (fetched) => {
      const decode = textureDecoder(fetched);
      return /** @type {THREE.DataTexture} */ (asOrdinary(await decode(true), decode));
    });
  }

  /**
   * Resolves to a MeshStandardMaterial. Each map goes where its role belongs. `userData.maps` lists
   * them all, the unused ones too.
   * @param {string} url
   * @param {OnProgress} [onProgress]
   */
  loadMaterialAsync(url, onProgress) {
    return this.#counted(url, onProgress, async (fetched) => {
      const decode = shared((isFlipped) => fetched.decode({ isMaterial: true, isFlipped }));
      return materialOf(await decode(true), decode);
    });
  }

  /**
   * Resolves to a material that renders the file's endless plane.
   * @param {string} url
   * @param {import("./three/endless.js").EndlessSettings} [settings]
   * @param {OnProgress} [onProgress]
   */
  loadEndlessAsync(url, settings = {}, onProgress) {
    const { grain, level, maxSize, maxPixels } = this.#options;
    return this.#counted(url, onProgress, async (fetched) => {
      const [endless] = await Promise.all([endlessOf(fetched), this.#nodesIfNeeded()]);
      const options = { grain, level, maxSize, maxPixels, size: endless.size };
      const plain = materialOf(await fetched.decode({ isMaterial: true }, options));
      return endlessMaterialOf(plain, endless.table, settings, !!this.#decoder.device?.isWebGpu);
    });
  }

  /**
   * Resolves to the texture arrays of up to eight endless layers, for a shader of your own.
   * @param {string[]} urls
   * @returns {Promise<import("./three/layers.js").LayerArrays>}
   */
  async loadLayersAsync(urls) {
    const fits = Array.isArray(urls) && urls.length >= 1 && urls.length <= MAX_LAYERS;
    requireArgument(fits, `a terrain takes a list of 1 to ${MAX_LAYERS} files`);
    const workers = this.#decoder.workers();
    const files = urls.map((url) => this.#counted(url, undefined, async (fetched) => fetched));
    const loading = urls.join(", ");
    this.manager.itemStart(loading);
    try {
      // Each file's own load is over before its decoding, which `abort` must still end.
      const run = (/** @type {Fetched} */ file) => ({
        ...file,
        run: (/** @type {object} */ message) => file.run(message, workers),
      });
      return await layerArraysOf((await Promise.all(files)).map(run), this.#decoder);
    } finally {
      setTimeout(() => this.manager.itemEnd(loading));
    }
  }

  /**
   * Resolves to a material that blends up to eight endless layers. A map of `weights` has a channel
   * for each of four layers, and lies on the mesh's UVs. `scales` may be one number for all.
   * @param {string[]} urls
   * @param {Partial<Omit<import("./three/terrain.js").TerrainSettings, "scales">> & {scales?: number | number[], weights: Weights | Weights[]}} settings
   */
  async loadTerrainAsync(urls, settings) {
    const { weights: given = [], scales = 1, ...rest } = settings ?? {};
    const loading = Promise.all([given].flat().map((each) => this.#weightsOf(each)));
    const [layers, weights] = await Promise.all([
      this.loadLayersAsync(urls),
      loading,
      this.#nodesIfNeeded(),
    ]);
    checkWeights(weights, urls.length);
    const material = Object.assign(new TerrainMaterial(), {
      layers,
      weights,
      layerCount: urls.length,
    });
    const usual = {
      scales: Array.isArray(scales) ? [...scales] : urls.map(() => scales),
      seeds: [...urls.keys()],
    };
    Object.assign(material.terrain, usual, rest);
    return material.withNodes();
  }

  /** @param {Weights} given */
  async #weightsOf(given) {
    if (typeof given !== "string") return given;
    if (/\.txc($|\?)/i.test(given)) return this.loadAsync(given);
    const images = new THREE.TextureLoader(this.manager)
      .setPath(this.path)
      .setCrossOrigin(this.crossOrigin);
    return images.loadAsync(given).catch((cause) => {
      throw new TxcError("not-loaded", `${given}: the map of weights did not load`, { cause });
    });
  }

  async #nodesIfNeeded() {
    const { isWebGpu, hasWgsl } = this.#decoder.device ?? {};
    requireArgument(
      !isWebGpu || !!hasWgsl,
      "this browser has no WebGPU, so endless materials need WebGLRenderer",
    );
    if (isWebGpu) await loadNodes();
  }

  /**
   * Fetches a file and builds the result. The manager counts one item, which ends when the caller
   * has been given its result.
   * @template T
   * @param {string} name @param {OnProgress | undefined} onProgress
   * @param {(fetched: Fetched) => Promise<T>} build
   */
  async #counted(name, onProgress, build) {
    const url = this.manager.resolveURL(this.path + name);
    const [options, decoder] = [this.#options, this.#decoder];
    /** @type {import("./workers/decoding.js").Workers | undefined} */
    let workers = decoder.workers();
    this.manager.itemStart(url);
    try {
      const file = await this.#downloaded(url, workers, onProgress);
      const pool = () => workers ?? decoder.workers();
      return await build({
        url,
        decode: (texelOptions, own = options) =>
          decoder.decode(pool(), url, file, own, { ...texelOptions, layout: "deep" }),
        run: (message, own = pool()) => decoder.run(own, url, { ...message, file }),
      });
    } catch (error) {
      this.manager.itemError(url);
      throw error;
    } finally {
      // What is decoded again later is no part of this load.
      workers = undefined;
      setTimeout(() => this.manager.itemEnd(url));
    }
  }

  /**
   * Downloads a file, unless the loader or its manager is aborted first.
   * @param {string} url @param {import("./workers/decoding.js").Workers} workers
   * @param {OnProgress} [onProgress]
   * @returns {Promise<ArrayBuffer>}
   */
  async #downloaded(url, workers, onProgress) {
    const either = new AbortController();
    for (const signal of [workers.signal, this.manager.abortController?.signal])
      signal?.addEventListener("abort", () => either.abort(), { signal: either.signal });
    return download(this, url, either.signal, onProgress).finally(() => either.abort());
  }
}

/**
 * Returns a function that decodes a lone texture. Its slot is unknown, so it keeps all its channels.
 * @param {Fetched} fetched
 * @returns {import("./three/ordinary.js").Decode}
 */
function textureDecoder({ decode }) {
  return async (isFlipped) => {
    const { header, maps } = await decode({ isFlipped, use: "any" });
    return textureOf(maps[0], header);
  };
}

/**
 * Returns `decode`, with one run serving all who ask for the same while it lasts.
 * @template T
 * @param {(isFlipped: boolean) => Promise<T>} decode
 */
function shared(decode) {
  /** @type {Map<boolean, Promise<T>>} */
  const running = new Map();
  return (/** @type {boolean} */ isFlipped) => {
    const run =
      running.get(isFlipped) ?? decode(isFlipped).finally(() => running.delete(isFlipped));
    running.set(isFlipped, run);
    return run;
  };
}

/**
 * Reads the models of `texcodec gltf`: `gltfLoader.register(txcGltfPlugin)`.
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {TxcLoader} [loader] Whose settings to use. By default, the one that was set up last.
 */
export function txcGltfPlugin(parser, loader) {
  return pluginFor(parser, (loader && decoders.get(loader)) ?? lastSet);
}
