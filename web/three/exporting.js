// Lets GLTFExporter write plain 8-bit textures upright.
//
// The exporter ignores `flipY` for an image that has `data`, and programs rely on both of those, and
// on exporting with no plugin. So the image is a canvas that also has `data`, which is hidden from
// the exporter's one look at it. The tests run the oldest and the newest exporter.

// Pixels a side. Browsers may refuse a larger canvas.
const MAX_CANVAS = 4096;

/**
 * Returns the image of plain 8-bit pixels as a canvas, which exporters can draw. Its `data`, which
 * is what the GPU gets, keeps the colour under clear texels.
 * @param {{data: Uint8Array, width: number, height: number}} image
 */
export function drawable(image) {
  const { data, width, height } = image;
  if (!globalThis.OffscreenCanvas || Math.max(width, height) > MAX_CANVAS) return image;
  const canvas = new OffscreenCanvas(width, height);
  const pixels = new Uint8ClampedArray(/** @type {ArrayBuffer} */ (data.buffer));
  const context = canvas.getContext("2d", { willReadFrequently: true });
  context?.putImageData(new ImageData(pixels, width, height), 0, 0);
  return Object.assign(canvas, { data });
}

/**
 * Lets GLTFExporter take the image as a canvas, since it ignores `flipY` for one that has `data`.
 * Only an exporter reads `userData.mimeType`, and it does so just before it takes the image.
 * @param {import("three").Texture} texture
 */
export function exportUpright(texture) {
  let { mimeType } = texture.userData;
  function get() {
    const image = /** @type {any} */ (texture.image);
    const data = image?.getContext && image.data;
    if (!data) return mimeType;
    const restore = () => Object.defineProperty(image, "data", { value: data, writable: true });
    Object.defineProperty(image, "data", { get: () => void restore() });
    queueMicrotask(restore);
    return mimeType;
  }
  const set = (/** @type {string} */ value) => (mimeType = value);
  Object.defineProperty(texture.userData, "mimeType", { get, set, enumerable: false });
}
