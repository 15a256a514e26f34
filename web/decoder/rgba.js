// Converts a picture from its own channels and depth to RGBA.

/** @typedef {import("../texcodec.js").Picture} Picture */

/**
 * Returns a picture as 8-bit RGBA, such as `ImageData` and WebGL take. Floats go by their values:
 * their light becomes sRGB with straight alpha, and signed normals are moved into 0..1.
 * @param {Picture} picture
 * @returns {Uint8ClampedArray<ArrayBuffer>}
 */
export function toRgba(picture) {
  if (picture.range) return displayed(picture);
  const { pixels, channels, depth } = picture;
  const rgba = new Uint8ClampedArray((pixels.length / channels) * 4);
  const [scale, step] = [depth === 8 ? 1 : 1 / 257, channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < rgba.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) rgba[to + c] = scale * pixels[from + c * step];
    rgba[to + 3] = channels % 2 ? 255 : scale * pixels[from + channels - 1];
  }
  return rgba;
}

/**
 * Returns a picture as RGBA floats: the source's own values, or else its codes scaled to 0..1.
 * @param {Picture} picture
 */
export function toFloats({ pixels, channels, depth, range }) {
  const [low, high] = range ?? [0, 1];
  const floats = new Float32Array((pixels.length / channels) * 4).fill(1);
  const [scale, step] = [(high - low) / (2 ** depth - 1), channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < floats.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) floats[to + c] = low + scale * pixels[from + c * step];
    if (channels % 2) continue;
    // Clear and solid are exact, even where the range has no code for them.
    const alpha = low + scale * pixels[from + channels - 1];
    floats[to + 3] = Math.abs(alpha) < scale ? 0 : Math.abs(alpha - 1) < scale ? 1 : alpha;
  }
  return floats;
}

/** @param {number} light */
const toSrgb = (light) => (light <= 0.0031308 ? 12.92 * light : 1.055 * light ** (1 / 2.4) - 0.055);

/** @param {Picture} picture Of floats. */
function displayed(picture) {
  const floats = toFloats(picture);
  const isLinear = ["colour", "emission"].includes(picture.holds[0]) && picture.space === "linear";
  const isSigned = picture.role === "normal" && (picture.range?.[0] ?? 0) < -0.5;
  const rgba = new Uint8ClampedArray(floats.length);
  for (let i = 0; i < floats.length; i += 4) {
    const weight = (picture.alpha === "premultiplied" && floats[i + 3]) || 1;
    for (let c = 0; c < 3; c++) {
      const value = floats[i + c] / weight;
      rgba[i + c] = 255 * (isLinear ? toSrgb(value) : isSigned ? (value + 1) / 2 : value);
    }
    rgba[i + 3] = 255 * floats[i + 3];
  }
  return rgba;
}
