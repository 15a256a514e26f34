// Finds what the GPU behind a renderer can take.
import * as THREE from "three";

/** @typedef {{maxSize: number, wantsHalves: boolean, isWebGpu?: boolean, hasWgsl?: boolean, formats?: import("../gpu/texels.js").Formats}} Device */

// WebGPU's limit unless a renderer asks for more.
const WEBGPU_MAX_SIZE = 8192;
// Earlier revisions of three.js show a BC4 texture as black.
const FIRST_WITH_BC4 = 180;

/** Returns whether this version of three.js can work out a normal's Z. @param {any} renderer */
function takesTwoChannelNormals({ isWebGPURenderer }) {
  const names = new Map(Object.entries(THREE));
  const shader = /** @type {any} */ (names.get("ShaderChunk"))?.normal_fragment_maps;
  return isWebGPURenderer ? names.has("NormalRGPacking") : /PACKED_NORMALMAP/.test(shader);
}

/** @param {any} renderer */
function supportOf(renderer) {
  const { device, gl, extensions } = renderer.isWebGPURenderer ? renderer.backend : renderer;
  if (renderer.isWebGPURenderer && !device && !gl)
    throw new Error("await renderer.init() before detectSupport");
  if (device) {
    const [bc, astc, etc] = ["bc", "astc", "etc2"].map((name) =>
      renderer.hasFeature(`texture-compression-${name}`),
    );
    return { bptc: bc, rgtc: bc, astc, etc, maxSize: device.limits.maxTextureDimension2D };
  }
  const has = (/** @type {string} */ name) => extensions.has(`WEBGL_compressed_texture_${name}`);
  return {
    bptc: extensions.has("EXT_texture_compression_bptc"),
    rgtc: extensions.has("EXT_texture_compression_rgtc"),
    s3tc: has("s3tc") && has("s3tc_srgb"),
    astc: has("astc"),
    etc: has("etc"),
    maxSize: gl ? gl.getParameter(gl.MAX_TEXTURE_SIZE) : renderer.capabilities.maxTextureSize,
  };
}

/**
 * Returns a renderer's limits and formats. The BC formats go first, since desktop drivers may offer
 * the others and expand them in software.
 * @param {object} renderer
 * @returns {Device}
 */
export function deviceOf(renderer) {
  const { bptc, rgtc, s3tc, astc, etc, maxSize } = supportOf(renderer);
  const normal = rgtc ? "bc5" : etc ? "eac-rg11" : undefined;
  return {
    maxSize,
    wantsHalves: true,
    isWebGpu: "isWebGPURenderer" in renderer,
    hasWgsl: !!(/** @type {any} */ (renderer).backend?.isWebGPUBackend),
    formats: {
      any: bptc ? "bc7" : astc ? "astc" : undefined,
      solid: s3tc ? "bc1" : undefined,
      normal: takesTwoChannelNormals(renderer) ? normal : undefined,
      red: rgtc && parseInt(THREE.REVISION) >= FIRST_WITH_BC4 ? "bc4" : undefined,
    },
  };
}

/** @type {Device | undefined} */
let probed;

/** Returns what suits either kind of renderer, when none has been named. @returns {Device} */
export function anyDevice() {
  if (probed) return probed;
  const canvas = globalThis.document?.createElement("canvas") ?? new OffscreenCanvas(1, 1);
  const gl = /** @type {WebGL2RenderingContext | null} */ (canvas.getContext("webgl2"));
  const largest = gl?.getParameter(gl.MAX_TEXTURE_SIZE) ?? WEBGPU_MAX_SIZE;
  probed = {
    maxSize: "gpu" in navigator ? Math.min(largest, WEBGPU_MAX_SIZE) : largest,
    wantsHalves: !gl?.getExtension("OES_texture_float_linear"),
  };
  gl?.getExtension("WEBGL_lose_context")?.loseContext();
  return probed;
}
