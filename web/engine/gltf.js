// Decodes an image of a model that `texcodec gltf` wrote, in the format that suits its slots.

export const GLTF_EXTENSION = "TEXCODEC_texture_txc";
/** @type {Record<string, "normal" | "red">} The slots that read less than the whole of a texel. */
const USES = { normalTexture: "normal", occlusionTexture: "red" };

/** @param {any} part Of a model. @returns {[string, number][]} Each slot, with its texture. */
const slotsIn = (part) =>
  Object.entries(part && typeof part === "object" ? part : {}).flatMap(([key, value]) =>
    Number.isInteger(value?.index) ? [[key, value.index]] : slotsIn(value),
  );

/** @param {any} json @param {number} source @returns {"any" | "normal" | "red"} */
function useOf(json, source) {
  const uses = slotsIn(json.materials)
    .filter(([, index]) => json.textures[index]?.extensions?.[GLTF_EXTENSION]?.source === source)
    .map(([slot]) => USES[slot] ?? "any");
  return new Set(uses).size === 1 ? uses[0] : "any";
}

/**
 * Resolves as soon as there is something to show. That is `first`, which is the image's preview if
 * the decoder shows previews, and else what `whole` resolves to. Rows run from the top.
 * @param {import("./decoder.js").Decoder} decoder @param {any} json The model's.
 * @param {number} source The index of the image. @param {ArrayBuffer | Promise<ArrayBuffer>} bytes
 */
export async function decodeGltfImage(decoder, json, source, bytes) {
  const { name = `image ${source}` } = json.images[source];
  const [workers, file] = [decoder.workers(), await bytes];
  /** @param {ArrayBuffer} part @param {boolean} isUrgent */
  const decoded = (part, isUrgent) =>
    decoder.decode(
      { ...workers, isUrgent },
      name,
      part,
      {},
      { layout: "bytes", use: useOf(json, source) },
    );
  const preview = decoder.showsPreviews && (await decoder.previewOf(workers, file));
  const early = preview && decoded(preview, true);
  const whole = decoded(file, false);
  return { first: await Promise.race([early ? early.catch(() => whole) : whole, whole]), whole };
}
