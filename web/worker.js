// The script of each worker of pool.js.
import { decode, readHeader, toFloats, toRgba } from "./texcodec.js";

/**
 * Data that leaves 0..1, such as a terrain's heights, is stretched so that it can be seen.
 * @param {import("./texcodec.js").Picture} picture
 * @returns {import("./texcodec.js").Picture}
 */
function withinSight(picture) {
  const isLightOrNormal = ["colour", "emission", "normal"].includes(picture.holds[0]);
  const [low, high] = picture.range ?? [0, 1];
  const isOutside = picture.channels === 1 && (low < -0.01 || high > 1.01);
  return isOutside && !isLightOrNormal ? { ...picture, range: null } : picture;
}

/** @param {import("./texcodec.js").Picture} picture @param {import("./pool.js").Layout} layout */
function arranged(picture, layout) {
  if (layout === "samples") return picture.pixels;
  const isData = picture.depth === 16 && picture.space === "linear" && picture.role !== "normal";
  if (layout === "deep" && (isData || picture.range)) return toFloats(picture);
  return new Uint8Array(toRgba(layout === "shown" ? withinSight(picture) : picture).buffer);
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
