// Defines a MeshStandardMaterial that renders a file's endless plane.
import * as THREE from "three";
import { ENDLESS_GLSL } from "../glsl.js";
import { addPlace, FRAME, PatchedMaterial, TILTED_NORMAL, VARYINGS } from "./patched.js";

/**
 * @typedef {object} EndlessSettings
 * @property {number} [seed] From 0 to 2^32 - 1.
 * @property {number} [scale] How many times the picture fits into one unit of UV or, if it is
 *   triplanar, of the world.
 * @property {number} [variation] The strength of the large blotches, usually 1.
 * @property {boolean} [triplanar]
 * @property {[number, number]} [origin] In texels. It moves the plane with no loss of precision.
 */

// Ground is mostly seen at a grazing angle, where fewer samples blur it.
export const ANISOTROPY = 8;
// The maps that are summed over the sides of a triplanar mapping, by three.js's name for each.
const SAMPLED = {
  map: "USE_MAP",
  alphaMap: "USE_ALPHAMAP",
  aoMap: "USE_AOMAP",
  bumpMap: "USE_BUMPMAP",
  emissiveMap: "USE_EMISSIVEMAP",
  metalnessMap: "USE_METALNESSMAP",
  roughnessMap: "USE_ROUGHNESSMAP",
};
const READING_CHUNKS =
  /#include <(map|alphamap|aomap|emissivemap|metalnessmap|roughnessmap)_fragment>/g;

const DECLARATIONS = `${VARYINGS}
uniform sampler2D txcTable;
uniform float txcScale, txcVariation;
uniform uint txcSeed;
uniform ivec2 txcOrigin;
uniform bool txcIsTriplanar;
${ENDLESS_GLSL}`;

const SAMPLING = `
vec4 ${Object.keys(SAMPLED).map((name) => `${name}Sum = vec4(0.0)`)};
vec3 txcTilts = vec3(0.0);
{
  ${FRAME}
  for (int axis = 0; axis < (txcIsTriplanar ? 3 : 1); axis++) {
    TxcSide side = txcMappedSide(positionDx, positionDy, uvDx, uvDy);
    vec2 place = txcUv, dx = uvDx, dy = uvDy;
    if (txcIsTriplanar) {
      side = txcTriplanarSide(facing, axis);
      place = txcProjected(txcPosition, side);
      dx = txcProjected(positionDx, side);
      dy = txcProjected(positionDy, side);
    }
    if (side.weight <= 0.0) continue;
    TxcTaps taps = txcTaps(txcTable, txcScale * place, txcScale * dx, txcScale * dy, txcOrigin, txcSeed, txcVariation);
    ${Object.entries(SAMPLED)
      .map(([name, flag]) => {
        const gain = name === "map" ? " * vec4(txcGain(taps), 1.0)" : "";
        return `\n#ifdef ${flag}\n${name}Sum += side.weight * txcSample(${name}, taps)${gain};\n#endif`;
      })
      .join("")}
    #if defined(USE_NORMALMAP) && defined(STANDARD)
    side.right *= normalScale.x;
    side.down *= normalScale.y;
    txcTilts += side.weight * txcTilt(txcSample(normalMap, taps).rg, side);
    #endif
  }
}`;

const NORMAL = `
#if defined(USE_NORMALMAP)
${TILTED_NORMAL}
#elif defined(USE_BUMPMAP)
normal = perturbNormalArb(-vViewPosition, normal, bumpScale * vec2(dFdx(bumpMapSum.x), dFdy(bumpMapSum.x)), faceDirection);
#endif`;

/**
 * Returns three.js's own code for each map, with the sum in place of its fetch.
 * @param {string} text
 */
function withSums(text) {
  const chunks = new Map(Object.entries(THREE)).get("ShaderChunk");
  return text.replace(READING_CHUNKS, (_, name) =>
    /** @type {any} */ (chunks)[`${name}_fragment`].replace(/texture2D\( (\w+), \w+ \)/g, "$1Sum"),
  );
}

/** Renders the endless plane. The settings in `endless` may be changed at any time. */
export class EndlessMaterial extends PatchedMaterial {
  /** @type {Required<EndlessSettings>} */
  endless = { seed: 0, scale: 1, variation: 1, triplanar: false, origin: [0, 0] };
  /** @type {THREE.Texture | null} */
  endlessTable = null;
  /** @type {{map?: THREE.Texture | null, alphaMap?: THREE.Texture | null}} Out of their slots. */
  cutOutMaps = {};
  isForWebGpu = false;
  /** @type {{customDepthMaterial: THREE.Material, customDistanceMaterial: THREE.Material} | undefined} */
  #forShadows;

  /** @param {THREE.MeshStandardMaterial} source */
  copy(source) {
    super.copy(source);
    if (!(source instanceof EndlessMaterial)) return this;
    this.endless = structuredClone(source.endless);
    this.endlessTable = source.endlessTable;
    this.cutOutMaps = source.cutOutMaps;
    this.isForWebGpu = source.isForWebGpu;
    return this.withNodes();
  }

  /** Takes a cut-out's maps from the slots by which WebGPURenderer would cut the tile's shadow. */
  placeCutOutMaps() {
    Object.assign(this, this.cutOutMaps, { cutOutMaps: {} });
    if (this.isForWebGpu && this.alphaTest) {
      this.cutOutMaps = { map: this.map, alphaMap: this.alphaMap };
      this.map = this.alphaMap = null;
    }
    return this.withNodes();
  }

  variant() {
    return "endless";
  }

  /** @param {import("./patched.js").Shader} shader */
  patch(shader) {
    addPlace(shader, {
      txcTable: () => this.endlessTable,
      txcSeed: () => this.endless.seed,
      txcScale: () => this.endless.scale,
      txcVariation: () => this.endless.variation,
      txcIsTriplanar: () => this.endless.triplanar,
      txcOrigin: () => this.endless.origin,
    });
    shader.fragmentShader = withSums(shader.fragmentShader)
      .replace("void main() {", `${DECLARATIONS}\n$&${SAMPLING}`)
      .replace("#include <normal_fragment_maps>", NORMAL);
  }

  /**
   * Lets a cut-out cast the shadow of its plane, from the next frame on. WebGLRenderer takes a
   * shadow's material from the object, which a material first meets here.
   * @param {THREE.WebGLRenderer} renderer @param {unknown} _scene @param {unknown} _camera
   * @param {unknown} _geometry @param {THREE.Object3D} object
   */
  onBeforeRender(renderer, _scene, _camera, _geometry, object) {
    if (!this.alphaTest || !object.castShadow || object.customDepthMaterial) return;
    const settings = {
      onBeforeCompile: this.patch.bind(this),
      customProgramCacheKey: () => "texcodec endless",
    };
    // Older revisions of three.js read depth that is packed into colour, and newer ones ignore that.
    const packing = { depthPacking: THREE.RGBADepthPacking };
    this.#forShadows ??= {
      customDepthMaterial: Object.assign(new THREE.MeshDepthMaterial(packing), settings),
      customDistanceMaterial: Object.assign(new THREE.MeshDistanceMaterial(), settings),
    };
    Object.assign(object, this.#forShadows);
    renderer.shadowMap.needsUpdate = true;
  }
}

/**
 * @param {THREE.MeshStandardMaterial} plain Its textures have their top row first.
 * @param {import("../texcodec.js").Mipmap} table @param {EndlessSettings} settings
 * @param {boolean} isForWebGpu
 */
export function endlessMaterialOf(plain, { data, width, height }, settings, isForWebGpu) {
  const material = new EndlessMaterial().copy(plain);
  Object.assign(material.endless, settings);
  material.endlessTable = new THREE.DataTexture(data, width, height);
  material.endlessTable.needsUpdate = true;
  const { RepeatWrapping } = THREE;
  const sampling = { flipY: false, wrapS: RepeatWrapping, wrapT: RepeatWrapping };
  for (const texture of Object.values(material))
    if (texture?.isTexture && texture !== material.endlessTable)
      Object.assign(texture, sampling, { anisotropy: ANISOTROPY });
  Object.defineProperty(material.userData, "maps", { value: plain.userData.maps });
  return Object.assign(material, { isForWebGpu }).placeCutOutMaps();
}
