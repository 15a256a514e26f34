// Defines a MeshStandardMaterial that renders a file's endless plane.
import * as THREE from "three";
import { ENDLESS_GLSL } from "../glsl.js";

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
const ANISOTROPY = 8;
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

const VARYINGS = "varying vec2 txcUv; varying vec3 txcPosition;";
const VERTEX = `
txcUv = vec2(uv.x, 1.0 - uv.y);
vec4 txcLocal = vec4(transformed, 1.0);
#ifdef USE_BATCHING
txcLocal = batchingMatrix * txcLocal;
#endif
#ifdef USE_INSTANCING
txcLocal = instanceMatrix * txcLocal;
#endif
txcPosition = (modelMatrix * txcLocal).xyz;`;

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
  vec3 positionDx = dFdx(-vViewPosition) * mat3(viewMatrix), positionDy = dFdy(-vViewPosition) * mat3(viewMatrix);
  vec2 uvDx = dFdx(txcUv), uvDy = dFdy(txcUv);
  #ifdef FLAT_SHADED
  vec3 facing = normalize(cross(positionDx, positionDy));
  #else
  vec3 facing = normalize(vNormal) * mat3(viewMatrix);
  #endif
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
    #ifdef USE_NORMALMAP
    side.right *= normalScale.x;
    side.down *= normalScale.y;
    txcTilts += side.weight * txcTilt(txcSample(normalMap, taps).rg, side);
    #endif
  }
}`;

const NORMAL = `
#if defined(USE_NORMALMAP)
#ifdef DOUBLE_SIDED
txcTilts *= faceDirection;
#endif
normal = normalize(normal + mat3(viewMatrix) * txcTilts);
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
export class EndlessMaterial extends THREE.MeshStandardMaterial {
  /** @type {Required<EndlessSettings>} */
  endless = { seed: 0, scale: 1, variation: 1, triplanar: false, origin: [0, 0] };
  /** @type {THREE.Texture | null} */
  endlessTable = null;

  /** @param {THREE.MeshStandardMaterial} source */
  copy(source) {
    if (source instanceof EndlessMaterial) {
      this.endless = structuredClone(source.endless);
      this.endlessTable = source.endlessTable;
    }
    return super.copy(source);
  }

  /** @param {THREE.MeshStandardMaterialParameters} [parameters] */
  constructor(parameters) {
    super(parameters);
    // Add-ons such as cascaded shadows set `onBeforeCompile`, so theirs runs after ours.
    /** @type {THREE.Material["onBeforeCompile"]} */
    let added = this.onBeforeCompile;
    Object.defineProperty(this, "onBeforeCompile", {
      configurable: true,
      set(value) {
        added = value;
      },
      get: () => this.#followedBy(added),
    });
    this.customProgramCacheKey = () => `texcodec endless ${added}`;
  }

  /** Serves if an add-on deletes the property. @param {THREE.WebGLProgramParametersWithUniforms} shader */
  onBeforeCompile(shader) {
    this.#patch(shader);
  }

  /** @param {THREE.Material["onBeforeCompile"]} other @returns {THREE.Material["onBeforeCompile"]} */
  #followedBy(other) {
    return (shader, renderer) => {
      this.#patch(shader);
      other.call(this, shader, renderer);
    };
  }

  /** Adds the endless plane to a shader, once. @param {THREE.WebGLProgramParametersWithUniforms} shader */
  #patch(shader) {
    if (shader.uniforms.txcTable && shader.fragmentShader.includes(DECLARATIONS)) return;
    const readers = {
      txcTable: () => this.endlessTable,
      txcSeed: () => this.endless.seed,
      txcScale: () => this.endless.scale,
      txcVariation: () => this.endless.variation,
      txcIsTriplanar: () => this.endless.triplanar,
      txcOrigin: () => this.endless.origin,
    };
    for (const [name, get] of Object.entries(readers))
      shader.uniforms[name] = Object.defineProperty({ value: null }, "value", { get });
    shader.vertexShader = shader.vertexShader
      .replace("void main() {", `${VARYINGS}\n$&`)
      .replace("#include <project_vertex>", `$&${VERTEX}`);
    shader.fragmentShader = withSums(shader.fragmentShader)
      .replace("void main() {", `${DECLARATIONS}\n$&${SAMPLING}`)
      .replace("#include <normal_fragment_maps>", NORMAL);
  }
}

/**
 * @param {THREE.MeshStandardMaterial} plain Its textures have their top row first.
 * @param {import("../texcodec.js").Mipmap} table @param {EndlessSettings} settings
 */
export function endlessMaterialOf(plain, { data, width, height }, settings) {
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
  return material;
}
