// Loads .txc textures, materials and glTF models into three.js. Decoding runs on workers.
import * as THREE from "three";
import { decodeInWorker } from "./pool.js";
import { materialOf } from "./three-material.js";
import { filled } from "./three-texture.js";

const EXTENSION = "TEXCODEC_texture_txc";

/**
 * `load` and `loadAsync` give a texture, and `loadMaterialAsync` a material.
 * @extends {THREE.Loader<THREE.DataTexture>}
 */
export class TxcLoader extends THREE.Loader {
  /** @type {import("./texcodec.js").Options} */
  #options = {};

  /**
   * Sets the size, seed and so on of what is loaded from now on.
   * @param {import("./texcodec.js").Options} options
   */
  setOptions(options) {
    this.#options = { ...options };
    return this;
  }

  /**
   * As with TextureLoader, the texture is returned at once and filled in later.
   * @param {string} url
   * @param {(texture: THREE.DataTexture) => void} [onLoad]
   * @param {(event: ProgressEvent) => void} [onProgress]
   * @param {(error: unknown) => void} [onError]
   */
  load(url, onLoad, onProgress, onError = console.error) {
    const texture = new THREE.DataTexture();
    this.#decoded(url, onProgress)
      .then(({ header, maps }) => {
        if (maps.length > 1) throw new Error(`${url} holds a material: use loadMaterialAsync`);
        return filled(texture, maps[0], header);
      })
      .then(onLoad, onError);
    return texture;
  }

  /**
   * Each map goes where its role belongs. `userData.maps` lists them all, the unused ones too.
   * @param {string} url
   * @param {(event: ProgressEvent) => void} [onProgress]
   */
  async loadMaterialAsync(url, onProgress) {
    return materialOf(await this.#decoded(url, onProgress));
  }

  /** @param {string} url @param {(event: ProgressEvent) => void} [onProgress] */
  async #decoded(url, onProgress) {
    const files = new THREE.FileLoader(this.manager)
      .setPath(this.path)
      .setResponseType("arraybuffer");
    files.setRequestHeader(this.requestHeader).setWithCredentials(this.withCredentials);
    const options = this.#options;
    // The manager must wait for the decoding too, and for the caller to be given its result.
    this.manager.itemStart(url);
    try {
      const file = /** @type {ArrayBuffer} */ (await files.loadAsync(url, onProgress));
      const decoded = await decodeInWorker(file, options, "deep");
      if (options.window) decoded.header.tilesAcross = decoded.header.tilesDown = false;
      return decoded;
    } catch (error) {
      this.manager.itemError(url);
      throw error;
    } finally {
      setTimeout(() => this.manager.itemEnd(url));
    }
  }
}

/**
 * Reads the models of `texcodec gltf`: `gltfLoader.register(txcGltfPlugin)`.
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @returns {import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin}
 */
export function txcGltfPlugin(parser) {
  /** @type {Map<number, Promise<THREE.DataTexture>>} */
  const images = new Map();

  /** @param {number} source */
  async function imageOf(source) {
    const file = await parser.getDependency("bufferView", parser.json.images[source].bufferView);
    const { header, maps } = await decodeInWorker(file, {}, "bytes");
    return filled(new THREE.DataTexture(), maps[0], header);
  }

  /** @param {number} index @param {number} source */
  async function textureOf(index, source) {
    const image = images.get(source) ?? imageOf(source);
    images.set(source, image);
    const { name, sampler } = parser.json.textures[index];
    const texture = withSampler((await image).clone(), parser.json.samplers?.[sampler] ?? {});
    texture.name = name ?? parser.json.images[source].name ?? "";
    // In glTF, rows run from the top, and the material's slot sets the colour space.
    texture.flipY = false;
    texture.colorSpace = THREE.NoColorSpace;
    parser.associations.set(texture, { textures: index });
    return texture;
  }

  return {
    name: EXTENSION,
    loadTexture(index) {
      const extension = parser.json.textures[index].extensions?.[EXTENSION];
      return extension ? textureOf(index, extension.source) : null;
    },
  };
}

/** @param {THREE.DataTexture} texture @param {Record<string, number>} sampler glTF's. */
function withSampler(texture, sampler) {
  const gl = WebGL2RenderingContext;
  /** @type {Record<number, any>} */
  const named = {
    [gl.NEAREST]: THREE.NearestFilter,
    [gl.LINEAR]: THREE.LinearFilter,
    [gl.NEAREST_MIPMAP_NEAREST]: THREE.NearestMipmapNearestFilter,
    [gl.LINEAR_MIPMAP_NEAREST]: THREE.LinearMipmapNearestFilter,
    [gl.NEAREST_MIPMAP_LINEAR]: THREE.NearestMipmapLinearFilter,
    [gl.CLAMP_TO_EDGE]: THREE.ClampToEdgeWrapping,
    [gl.MIRRORED_REPEAT]: THREE.MirroredRepeatWrapping,
  };
  texture.magFilter = named[sampler.magFilter] ?? THREE.LinearFilter;
  texture.minFilter = named[sampler.minFilter] ?? THREE.LinearMipmapLinearFilter;
  texture.wrapS = named[sampler.wrapS] ?? THREE.RepeatWrapping;
  texture.wrapT = named[sampler.wrapT] ?? THREE.RepeatWrapping;
  texture.generateMipmaps = sampler.minFilter !== gl.NEAREST && sampler.minFilter !== gl.LINEAR;
  return texture;
}
