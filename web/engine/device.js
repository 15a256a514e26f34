// Chooses the formats in which a GPU gets its textures.

/**
 * @typedef {object} Device
 * @property {number} maxSize
 * @property {boolean} wantsHalves Floats are given as half floats.
 * @property {import("../gpu/texels.js").Formats} [formats]
 * @typedef {object} Abilities What the engine can do with blocks.
 * @property {boolean} [rebuildsZ] Its shaders can work out a normal's Z from two channels.
 * @property {boolean} [takesRedAlone] It takes blocks that have one channel.
 * @typedef {{features: {has(name: string): boolean}, limits: {maxTextureDimension2D: number}}} WebGpu
 * @typedef {{getExtension(name: string): unknown, getParameter(name: number): any}} WebGl
 */

// WebGPU's limit unless an engine asks for more.
const WEBGPU_MAX_SIZE = 8192;
const GL_MAX_TEXTURE_SIZE = 0x0d33;

/** @param {WebGpu | WebGl} gpu */
function supportOf(gpu) {
  if ("features" in gpu) {
    const has = (/** @type {string} */ name) => gpu.features.has(`texture-compression-${name}`);
    const [bc, maxSize] = [has("bc"), gpu.limits.maxTextureDimension2D];
    return { bptc: bc, rgtc: bc, astc: has("astc"), etc: has("etc2"), maxSize };
  }
  const has = (/** @type {string} */ name) => gpu.getExtension(`WEBGL_compressed_texture_${name}`);
  return {
    bptc: gpu.getExtension("EXT_texture_compression_bptc"),
    rgtc: gpu.getExtension("EXT_texture_compression_rgtc"),
    s3tc: has("s3tc") && has("s3tc_srgb"),
    astc: has("astc"),
    etc: has("etc"),
    maxSize: gpu.getParameter(GL_MAX_TEXTURE_SIZE),
  };
}

/**
 * Returns the limits and formats of a WebGL 2 context or a WebGPU device. The BC formats go first,
 * since desktop drivers may offer the others and expand them in software.
 * @param {WebGpu | WebGl} gpu @param {Abilities} [abilities]
 * @returns {Device}
 */
export function deviceOf(gpu, { rebuildsZ, takesRedAlone } = {}) {
  const { bptc, rgtc, s3tc, astc, etc, maxSize } = supportOf(gpu);
  const twoChannels = rgtc ? "bc5" : etc ? "eac-rg11" : undefined;
  return {
    maxSize,
    wantsHalves: true,
    formats: {
      any: bptc ? "bc7" : astc ? "astc" : undefined,
      solid: s3tc ? "bc1" : undefined,
      normal: rebuildsZ ? twoChannels : undefined,
      red: rgtc && takesRedAlone ? "bc4" : undefined,
    },
  };
}

/** @type {Device | undefined} */
let probed;

/** Returns what suits both WebGL and WebGPU, when no device has been named. @returns {Device} */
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
