// The script of each worker of pool.js.
import { decode, readHeader, toRgba } from "./texcodec.js";

/**
 * Data of 16 bits as RGBA floats, with the source's range if it had one.
 * @param {import("./texcodec.js").Picture} picture
 */
function toFloats({ pixels, channels, range }) {
  const [low, high] = range ?? [0, 1];
  const floats = new Float32Array((pixels.length / channels) * 4).fill(1);
  const [scale, step] = [(high - low) / 65535, channels > 2 ? 1 : 0];
  for (let from = 0, to = 0; to < floats.length; from += channels, to += 4) {
    for (let c = 0; c < 3; c++) floats[to + c] = low + scale * pixels[from + c * step];
    if (channels % 2 === 0) floats[to + 3] = low + scale * pixels[from + channels - 1];
  }
  return floats;
}

/** @param {import("./texcodec.js").Picture} picture @param {import("./pool.js").Layout} layout */
function arranged(picture, layout) {
  if (layout === "samples") return picture.pixels;
  const isLight = ["colour", "emission", "normal"].includes(picture.role);
  if (layout === "deep" && picture.depth === 16 && !isLight) return toFloats(picture);
  return new Uint8Array(toRgba(picture).buffer);
}

addEventListener("message", async ({ data: { file, options, layout } }) => {
  try {
    const header = await readHeader(file);
    const pictures = layout === "none" ? [] : await decode(file, options);
    const maps = pictures.map((picture) => ({ ...picture, pixels: arranged(picture, layout) }));
    postMessage({ header, maps }, { transfer: maps.map((map) => map.pixels.buffer) });
  } catch (error) {
    const { message, code } = /** @type {import("./texcodec.js").TxcError} */ (error);
    postMessage({ failure: { message, code } });
  }
});
