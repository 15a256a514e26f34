// Loads the textures of the models that `texcodec gltf` writes.
import * as THREE from "three";
import { decodeGltfImage, GLTF_EXTENSION } from "../engine/gltf.js";
import { asOrdinary } from "./ordinary.js";
import { takeTexels } from "./sharpening.js";
import { textureOf } from "./texture.js";

/**
 * @param {import("three/addons/loaders/GLTFLoader.js").GLTFParser} parser
 * @param {import("../engine/decoder.js").Decoder} decoder
 * @returns {import("three/addons/loaders/GLTFLoader.js").GLTFLoaderPlugin}
 */
export function pluginFor(parser, decoder) {
  /** @type {Map<number, ReturnType<typeof imageOf>>} */
  const images = new Map();

  /** @param {number} source */
  async function imageOf(source) {
    const bytes = parser.getDependency("bufferView", parser.json.images[source].bufferView);
    const found = await decodeGltfImage(decoder, parser.json, source, bytes);
    const first = textureOf(found.first.maps[0], found.first.header);
    const whole = found.whole.then((ready) =>
      ready === found.first ? first : textureOf(ready.maps[0], ready.header),
    );
    return { first, whole };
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
    name: GLTF_EXTENSION,
    loadTexture(index) {
      const extension = parser.json.textures[index].extensions?.[GLTF_EXTENSION];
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
