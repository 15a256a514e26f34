// Loads the textures of the models that `texcodec gltf` writes.
import * as THREE from "three";
import { asOrdinary } from "./ordinary.js";
import { takeTexels } from "./sharpening.js";
import { textureOf } from "./texture.js";

const EXTENSION = "TEXCODEC_texture_txc";
/** @type {Record<string, "normal" | "red">} The slots that read less than the whole of a texel. */
const USES = { normalTexture: "normal", occlusionTexture: "red" };

/** @param {any} part Of a model. @returns {[string, number][]} Each slot, with its texture. */
const slotsIn = (part) =>
  Object.entries(part && typeof part === "object" ? part : {}).flatMap(([key, value]) =>
    Number.isInteger(value?.index) ? [[key, value.index]] : slotsIn(value),
  );

/** @param {any} json @param {number} source @returns {"any" | "normal" | "red"} */
function useOf(json, source) {
  const uses = slotsIn(json.materials)
    .filter(([, index]) => json.textures[index]?.extensions?.[EXTENSION]?.source === source)
    .map(([slot]) => USES[slot] ?? "any");
  return new Set(uses).size === 1 ? uses[0] : "any";
}

/**
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {import("./decoder.js").Decoder} decoder
 * @returns {import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin}
 */
export function pluginFor(parser, decoder) {
  /** @type {Map<number, ReturnType<typeof imageOf>>} */
  const images = new Map();

  /** @param {number} source @returns {Promise<{first: THREE.Texture, whole: Promise<THREE.Texture>}>} */
  async function imageOf(source) {
    const { bufferView, name = `image ${source}` } = parser.json.images[source];
    const workers = decoder.workers();
    const file = await parser.getDependency("bufferView", bufferView);
    const texelOptions = {
      layout: /** @type {const} */ ("bytes"),
      use: useOf(parser.json, source),
    };
    /** @param {ArrayBuffer} bytes @param {boolean} isUrgent */
    async function decoded(bytes, isUrgent) {
      const { header, maps } = await decoder.decode(
        { ...workers, isUrgent },
        name,
        bytes,
        {},
        texelOptions,
      );
      return textureOf(maps[0], header);
    }
    const preview = decoder.showsPreviews && (await decoder.previewOf(workers, file));
    const early = preview && decoded(preview, true);
    const whole = decoded(file, false);
    return { first: await Promise.race([early ? early.catch(() => whole) : whole, whole]), whole };
  }

  /** @param {number} index @param {number} source */
  async function sampled(index, source) {
    const image = images.get(source) ?? imageOf(source);
    images.set(source, image);
    const { name, sampler } = parser.json.textures[index];
    const { first, whole } = await image;
    const texture = withSampler(first.clone(), parser.json.samplers?.[sampler] ?? {});
    texture.name = name ?? parser.json.images[source].name ?? "";
    // In glTF, rows run from the top, and the material's slot sets the colour space.
    texture.flipY = false;
    texture.colorSpace = THREE.NoColorSpace;
    const family = withClones(asOrdinary(texture));
    whole
      .then((ready) => ready !== first && family.forEach((each) => takeTexels(each, ready)))
      .catch(console.error);
    parser.associations.set(texture, { textures: index });
    return texture;
  }

  return {
    name: EXTENSION,
    loadTexture(index) {
      const extension = parser.json.textures[index].extensions?.[EXTENSION];
      return extension ? sampled(index, extension.source) : null;
    },
  };
}

/**
 * Returns a list of the texture, to which its clones are added. GLTFLoader makes one for each transform.
 * @param {THREE.Texture} texture @param {THREE.Texture[]} [family]
 */
function withClones(texture, family = []) {
  const clone = texture.clone.bind(texture);
  texture.clone = () => /** @type {any} */ (withClones(clone(), family).at(-1));
  family.push(texture);
  return family;
}

/** @param {THREE.Texture} texture @param {Record<string, number>} sampler glTF's. */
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
  texture.generateMipmaps &&= sampler.minFilter !== gl.NEAREST && sampler.minFilter !== gl.LINEAR;
  return texture;
}
