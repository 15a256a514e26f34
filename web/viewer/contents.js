// Decodes what the page of a source holds: candidate files, and images of the source and AVIF.
import { unpremultiply } from "../gpu/surface.js";
import { decodeInWorkers, endlessInWorker, headerInWorker } from "../workers/decoding.js";
import { Pool } from "../workers/pool.js";

/** @typedef {import("./side.js").Content} Content */

/** @type {ImageBitmapOptions} */
const EXACT = { premultiplyAlpha: "none", colorSpaceConversion: "none" };
const workers = { pool: new Pool({ wasm: "../txc.wasm" }) };

/** @param {string} base64 */
export function bytesOf(base64) {
  const text = atob(base64);
  const bytes = new Uint8Array(text.length);
  for (let i = 0; i < bytes.length; i++) bytes[i] = text.charCodeAt(i);
  return bytes;
}

/** Decodes a .txc file, with straight alpha. @param {Uint8Array} file @returns {Promise<Content>} */
export async function contentOfFile(file) {
  const [header, endless] = await Promise.all([
    headerInWorker(workers, file),
    endlessInWorker(workers, file),
  ]);
  const options = endless ? { size: endless.size } : {};
  const decoded = await decodeInWorkers(workers, file, header, options, { layout: "shown" });
  const maps = /** @type {import("../gpu/texels.js").Uncompressed[]} */ (decoded.maps);
  for (const map of maps)
    if (map.alpha === "premultiplied" && !map.range) unpremultiply(map.pixels);
  return { header, endless, maps: maps.map(withStraightAlpha) };
}

/** Decodes an ordinary image, or else a .txc file's first map. @param {string} base64 */
export async function pictureOf(base64) {
  const bytes = bytesOf(base64);
  return createImageBitmap(new Blob([bytes]), EXACT).then(
    (pixels) => ({ width: pixels.width, height: pixels.height, pixels }),
    async () => (await contentOfFile(bytes)).maps[0],
  );
}

/**
 * Decodes an image of each map. What they mean is taken from the header of a picture of the same.
 * @param {Record<string, string>} images In base 64, by name. @param {import("../texcodec.js").Header} header
 * @returns {Promise<Content>}
 */
export async function contentOfImages(images, header) {
  const maps = header.maps.map(async (map) => {
    // WebGL takes a bitmap wherever it takes an array of pixels.
    const pixels = /** @type {any} */ (
      await createImageBitmap(new Blob([bytesOf(images[map.name])]), EXACT)
    );
    return withStraightAlpha({ ...map, pixels });
  });
  return { header, endless: null, maps: await Promise.all(maps) };
}

/** @param {import("../gpu/texels.js").Uncompressed} map @returns {import("../gpu/texels.js").Uncompressed} */
const withStraightAlpha = (map) =>
  map.alpha === "premultiplied" ? { ...map, alpha: "opacity" } : map;
