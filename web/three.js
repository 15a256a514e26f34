// Loads .txc textures, materials and glTF models into three.js. Decoding runs on workers.
import * as THREE from "three";
import { TxcError } from "./decoder/errors.js";
import { requireArgument } from "./decoder/requests.js";
import { Decoder } from "./engine/decoder.js";
import { endlessOf } from "./engine/terrain.js";
import { deviceOfRenderer } from "./three/device.js";
import { endlessMaterialOf } from "./three/endless.js";
import { counted, withPreview } from "./three/fetching.js";
import { firstOf } from "./three/sharpening.js";
import { pluginFor } from "./three/gltf.js";
import { layerArraysOf } from "./three/layers.js";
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
 * @typedef {string | THREE.Texture} Weights A texture, or the address of an image or a .txc file.
 * @typedef {import("./three/fetching.js").Fetched} Fetched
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
  /** @type {any} The back end of a WebGPURenderer, which may be WebGL. */
  #backend;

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
    (lastSet = this.#decoder).device = deviceOfRenderer(renderer);
    this.#backend = "backend" in renderer && renderer.backend;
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

  /**
   * With true, materials, terrains and models resolve as soon as their files' previews can be shown,
   * and sharpen later.
   * @param {boolean} isWanted
   */
  setPreviews(isWanted) {
    (lastSet = this.#decoder).showsPreviews = isWanted;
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
   * Returns the texture at once and fills it in later, as TextureLoader does. It shows the
   * file's preview meanwhile.
   * @param {string} url
   * @param {(texture: THREE.DataTexture) => void} [onLoad]
   * @param {OnProgress} [onProgress]
   * @param {(error: unknown) => void} [onError]
   */
  load(url, onLoad, onProgress, onError = console.error) {
    const pending = new PendingTexture(!!this.#decoder.device?.formats?.any);
    /** Plain pixels can be shown either way up. @param {Fetched} preview */
    const show = ({ decode }) =>
      decode({ formats: {} }).then(
        ({ header, maps }) => pending.show(textureOf(maps[0], header)),
        () => {},
      );
    const fill = (/** @type {Fetched} */ fetched) => pending.fill(textureDecoder(fetched));
    counted(this.#loadOf(url, onProgress), fill, show).then(onLoad, onError);
    return pending.texture;
  }

  /**
   * Resolves to the finished texture.
   * @param {string} url
   * @param {OnProgress} [onProgress]
   */
  loadAsync(url, onProgress) {
    return counted(this.#loadOf(url, onProgress), async (fetched) => {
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
    /** @type {Fetched} */
    let best;
    const decode = shared((isFlipped) => best.decode({ isMaterial: true, isFlipped }));
    return this.#built(url, onProgress, async (fetched) => {
      if (!best || best.isPreview) best = fetched;
      return materialOf(await fetched.decode({ isMaterial: true, isFlipped: true }), decode);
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
    return this.#built(url, onProgress, async (fetched) => {
      const [endless] = await Promise.all([endlessOf(fetched), this.#nodesIfNeeded()]);
      const options = { grain, level, maxSize, maxPixels, size: endless.size };
      const plain = materialOf(await fetched.decode({ isMaterial: true }, options));
      return endlessMaterialOf(plain, endless.table, settings, !!this.#backend);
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
    const { showsPreviews } = this.#decoder;
    // Each file's own load is over before its decoding, which `abort` must still end.
    const keep = async (/** @type {Fetched} */ file) => ({
      ...file,
      run: (/** @type {object} */ message) =>
        file.run(message, { ...workers, isUrgent: file.isPreview }),
    });
    const loads = urls.map((url) =>
      showsPreviews
        ? withPreview(this.#loadOf(url), keep)
        : { early: undefined, whole: counted(this.#loadOf(url), keep) },
    );
    const arraysOf = (/** @type {Fetched[]} */ files) => layerArraysOf(files, this.#decoder);
    const loading = urls.join(", ");
    this.manager.itemStart(loading);
    const whole = Promise.all(loads.map((each) => each.whole))
      .then(arraysOf)
      .finally(() => setTimeout(() => this.manager.itemEnd(loading)));
    if (!showsPreviews) return whole;
    // A layer with no preview, such as parameters, is waited for.
    const firsts = Promise.all(
      loads.map((each) => Promise.race([each.early ?? each.whole, each.whole])),
    );
    return firstOf(
      firsts.then((files) => (files.some((each) => each.isPreview) ? arraysOf(files) : null)),
      whole,
    );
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
    return Object.defineProperty(material.withNodes(), "sharpened", {
      value: /** @type {any} */ (layers).sharpened,
    });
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
    if (!this.#backend) return;
    requireArgument(
      !!this.#backend.isWebGPUBackend,
      "this browser has no WebGPU, so endless materials need WebGLRenderer",
    );
    await loadNodes();
  }

  /** @param {string} name @param {OnProgress} [onProgress] @returns {import("./three/fetching.js").Load} */
  #loadOf(name, onProgress) {
    return { loader: this, decoder: this.#decoder, options: this.#options, name, onProgress };
  }

  /**
   * Resolves to what is built from a file or, if previews are asked for, from whichever comes first.
   * @template {object} T
   * @param {string} name @param {OnProgress | undefined} onProgress
   * @param {(fetched: Fetched) => Promise<T>} build
   */
  #built(name, onProgress, build) {
    if (!this.#decoder.showsPreviews) return counted(this.#loadOf(name, onProgress), build);
    const { early, whole } = withPreview(this.#loadOf(name, onProgress), build);
    return firstOf(early, whole);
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
