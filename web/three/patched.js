// Defines a MeshStandardMaterial whose shader we change, under either renderer.
import * as THREE from "three";
import { TxcError } from "../decoder/errors.js";

/**
 * @typedef {THREE.WebGLProgramParametersWithUniforms} Shader
 * @typedef {(material: PatchedMaterial) => void} AddNodes
 */

// The first revision of three.js with all that tsl.js uses.
const FIRST_WITH_NODES = 175;
export const VARYINGS = "varying vec2 txcUv; varying vec3 txcPosition;";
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

// Declares the derivatives of the place, and the mesh's normal in the world as `facing`.
export const FRAME = `
vec2 uvDx = dFdx(txcUv), uvDy = dFdy(txcUv);
#ifdef STANDARD
vec3 positionDx = dFdx(-vViewPosition) * mat3(viewMatrix), positionDy = dFdy(-vViewPosition) * mat3(viewMatrix);
#else
vec3 positionDx = dFdx(txcPosition), positionDy = dFdy(txcPosition);
#endif
#if defined(STANDARD) && !defined(FLAT_SHADED)
vec3 facing = normalize(vNormal) * mat3(viewMatrix);
#else
vec3 facing = normalize(cross(positionDx, positionDy));
#endif`;

// Adds `txcTilts` to the normal.
export const TILTED_NORMAL = `
#ifdef DOUBLE_SIDED
txcTilts *= faceDirection;
#endif
normal = normalize(normal + mat3(viewMatrix) * txcTilts);`;

/** @type {AddNodes | undefined} */
let addNodes;

/** Takes what gives a material its nodes for WebGPURenderer. tsl.js calls this. @param {AddNodes} given */
export function registerNodes(given) {
  addNodes = given;
}

/** Loads tsl.js if need be. Bundlers must not follow it, since it needs a recent three.js. */
export async function loadNodes() {
  const hidden = "../tsl.js";
  if (parseInt(THREE.REVISION) < FIRST_WITH_NODES)
    throw new TxcError(
      "no-decoder",
      `under WebGPURenderer, endless materials need three.js r${FIRST_WITH_NODES}`,
    );
  try {
    if (!addNodes) await import(/* webpackIgnore: true */ /* @vite-ignore */ hidden);
  } catch (cause) {
    throw new TxcError("no-decoder", 'under WebGPURenderer, import "texcodec/tsl" first', {
      cause,
    });
  }
}

/**
 * Gives a shader these uniforms, each read anew at every frame, and the varyings of its place.
 * @param {Shader} shader @param {Record<string, () => unknown>} readers
 */
export function addPlace(shader, readers) {
  for (const [name, get] of Object.entries(readers))
    shader.uniforms[name] = Object.defineProperty({ value: null }, "value", { get });
  shader.vertexShader = shader.vertexShader
    .replace("void main() {", `${VARYINGS}\n$&`)
    .replace("#include <project_vertex>", `$&${VERTEX}`);
}

export class PatchedMaterial extends THREE.MeshStandardMaterial {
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
    // Nodes hold their material's own textures, so two materials that have them share no program.
    const nodes = () => /** @type {any} */ (this).colorNode?.id;
    this.customProgramCacheKey = () => `texcodec ${this.variant()} ${nodes()} ${added}`;
  }

  /** Returns words that differ where the shader does. */
  variant() {
    return "";
  }

  /** Changes the shader. @param {Shader} shader */
  patch(shader) {
    addPlace(shader, {});
  }

  /** Gives the material its nodes, if they have been loaded. WebGLRenderer ignores them. */
  withNodes() {
    addNodes?.(this);
    return this;
  }

  /** Serves if an add-on deletes the property. @param {Shader} shader */
  onBeforeCompile(shader) {
    if (!shader.vertexShader.includes(VARYINGS)) this.patch(shader);
  }

  /** @param {THREE.Material["onBeforeCompile"]} other @returns {THREE.Material["onBeforeCompile"]} */
  #followedBy(other) {
    return (shader, renderer) => {
      PatchedMaterial.prototype.onBeforeCompile.call(this, shader);
      other.call(this, shader, renderer);
    };
  }
}
