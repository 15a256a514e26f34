// Finds what a three.js renderer, and the GPU behind it, can take.
import * as THREE from "three";
import { deviceOf } from "../engine/device.js";

// Before r180, three.js shows BC4 as black, and under WebGPU BC5 and BC7 too.
const HAS_ALL_BC = parseInt(THREE.REVISION) >= 180;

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
  if (!device || HAS_ALL_BC) return device ?? gl;
  const features = new Set([...device.features].filter((name) => !name.endsWith("-bc")));
  return { features, limits: device.limits };
}

/** @param {any} renderer */
export const deviceOfRenderer = (renderer) =>
  deviceOf(gpuOf(renderer), {
    rebuildsZ: rebuildsZ(renderer),
    takesRedAlone: HAS_ALL_BC,
  });
