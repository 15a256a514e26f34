// Turns decoded pictures into what a GPU is given: RGBA, floats or blocks.
import { blocksOf } from "../decoder/blocks.js";
import { BLOCK_SIDE } from "../decoder/formats.js";
import { toFloats, toRgba } from "../decoder/rgba.js";
import { planOf } from "./slots.js";
import { stretchedIfOutside } from "./surface.js";

/**
 * @typedef {import("../texcodec.js").Picture} Picture
 * @typedef {import("../texcodec.js").BlockFormat} BlockFormat
 * @typedef {import("../texcodec.js").MapInfo & {pixels: Uint8Array | Uint16Array | Float32Array}} Uncompressed
 *   As RGBA, 16 bits are half floats.
 * @typedef {Uncompressed | import("../texcodec.js").Blocks} Texels
 * @typedef {{any?: BlockFormat, solid?: BlockFormat, normal?: BlockFormat, red?: BlockFormat}} Formats
 *   What the GPU has for any map, one with no alpha, a normal map, and one whose red alone is read.
 * @typedef {object} TexelOptions
 * @property {"samples" | "bytes" | "shown" | "deep"} layout The file's own samples, or 8-bit RGBA.
 *   "shown" stretches data that would not be seen in that, and "deep" gives RGBA floats for floats
 *   and for 16-bit data.
 * @property {boolean} [isMaterial]
 * @property {boolean} [wantsHalves]
 * @property {Formats} [formats]
 * @property {"any" | "normal" | "red"} [use] By default, what the map holds says how it is read.
 * @property {boolean} [isFlipped] For blocks, which the GPU cannot flip.
 */

// A normal whose blue is below this points into the surface.
const INWARD = 0.45;
// In a tangent-space normal map, only this share of stray texels does.
const MAX_INWARD_SHARE = 0.02;
// Every so many texels are looked at. It is prime, so that all columns take part.
const SAMPLE_STEP = 61;

/** @param {Picture} picture @param {TexelOptions} texelOptions */
const needsFloats = ({ depth, space, role, range }, { layout }) =>
  layout === "deep" && (!!range || (depth === 16 && space === "linear" && role !== "normal"));

/** @param {Picture} picture @param {TexelOptions} texelOptions @returns {Uncompressed} */
function asRgba(picture, texelOptions) {
  const { holds, channels, alpha } = picture;
  const pixels = needsFloats(picture, texelOptions)
    ? toFloats(picture)
    : new Uint8Array(
        toRgba(texelOptions.layout === "shown" ? stretchedIfOutside(picture) : picture).buffer,
      );
  const colours = channels < 3 ? Array(3).fill(holds[0]) : holds.slice(0, 3);
  const all = [...colours, alpha ? holds[channels - 1] : "data"];
  return { ...picture, pixels, holds: all, channels: 4, depth: 8 };
}

/**
 * Returns whether Z follows from X and Y. Black texels are an atlas's unused parts.
 * @param {Uncompressed} map
 */
function pointsOutward({ pixels, channels, depth }) {
  let [inward, count] = [0, 0];
  for (let i = 0; i < pixels.length; i += SAMPLE_STEP * channels, count++)
    inward += Number(
      pixels[i + 2] < INWARD * 2 ** depth && pixels[i] + pixels[i + 1] > 2 ** depth / 8,
    );
  return inward <= MAX_INWARD_SHARE * count;
}

/** @param {Uncompressed} map */
function useOf({ holds, alpha }) {
  if (alpha || holds.slice(0, 3).some((content) => content !== holds[0])) return "any";
  return holds[0] === "normal"
    ? "normal"
    : ["occlusion", "height"].includes(holds[0])
      ? "red"
      : "any";
}

/** @param {Uncompressed} map @param {TexelOptions} texelOptions */
function formatFor(map, { formats = {}, use = useOf(map) }) {
  if (map.width % BLOCK_SIDE || map.height % BLOCK_SIDE || map.pixels instanceof Float32Array)
    return undefined;
  if (use === "normal")
    return (map.channels > 2 && pointsOutward(map) && formats.normal) || formats.any;
  return formats[use] ?? formats.any ?? (map.alpha ? undefined : formats.solid);
}

/** Rounds each value to the nearest half float. @param {Float32Array} floats */
function toHalves(floats) {
  // After this factor, a float's middle bits are those of the half, subnormal ones too.
  const REBIAS = 2 ** -112;
  const DROPPED_BITS = 13;
  const LARGEST = 0x7bff;
  const SIGN = 0x8000;
  const words = new Uint32Array(floats.map((value) => Math.abs(value) * REBIAS).buffer);
  return new Uint16Array(words.length).map((_, i) => {
    const size = Math.min((words[i] + (1 << (DROPPED_BITS - 1))) >>> DROPPED_BITS, LARGEST);
    return floats[i] < 0 ? SIGN | size : size;
  });
}

/**
 * @param {import("../decoder/core.js").Core} core @param {Picture[]} pictures
 * @param {import("../texcodec.js").Header} header @param {TexelOptions} texelOptions
 * @returns {{maps: Texels[], plan?: import("./slots.js").Plan}}
 */
export function texelsOf(core, pictures, header, texelOptions) {
  /** @param {Uncompressed} map @returns {Texels} */
  function finished(map) {
    const [format, { pixels }] = [formatFor(map, texelOptions), map];
    if (pixels instanceof Float32Array)
      return texelOptions.wantsHalves ? { ...map, pixels: toHalves(pixels) } : map;
    if (!format) return map;
    return blocksOf(
      core,
      { ...map, pixels, range: null },
      format,
      header,
      !!texelOptions.isFlipped,
    );
  }
  if (texelOptions.layout === "samples") return { maps: pictures };
  if (texelOptions.isMaterial) {
    const { maps, plan } = planOf(
      header.maps,
      pictures.map((each) => asRgba(each, texelOptions)),
    );
    return { maps: maps.map(finished), plan };
  }
  // Blocks can be made straight from a picture's own samples.
  const isDirect = (/** @type {Picture} */ picture) =>
    !picture.range && !needsFloats(picture, texelOptions) && formatFor(picture, texelOptions);
  return {
    maps: pictures.map((each) => finished(isDirect(each) ? each : asRgba(each, texelOptions))),
  };
}
