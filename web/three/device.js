// Finds what a three.js renderer, and the GPU behind it, can take.
import * as THREE from "three";
import { deviceOf } from "../engine/device.js";

// Earlier revisions of three.js show a BC4 texture as black.
const FIRST_WITH_BC4 = 180;

/** Returns whether this version of three.js can work out a normal's Z. @param {any} renderer */
function rebuildsZ({ isWebGPURenderer }) {
  const names = new Map(Object.entries(THREE));
  const shader = /** @type {any} */ (names.get("ShaderChunk"))?.normal_fragment_maps;
  return isWebGPURenderer ? names.has("NormalRGPacking") : /PACKED_NORMALMAP/.test(shader);
}

/** @param {any} renderer */
function gpuOf(renderer) {
  if (!renderer.isWebGPURenderer)
    return {
      getExtension: renderer.extensions.has,
      getParameter: () => renderer.capabilities.maxTextureSize,
    };
  const { device, gl } = renderer.backend;
  if (!device && !gl) throw new Error("await renderer.init() before detectSupport");
  return device ?? gl;
}

/** @param {any} renderer */
export const deviceOfRenderer = (renderer) =>
  deviceOf(gpuOf(renderer), {
    rebuildsZ: rebuildsZ(renderer),
    takesRedAlone: parseInt(THREE.REVISION) >= FIRST_WITH_BC4,
  });
