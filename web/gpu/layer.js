// Packs a material's maps into the two textures of a terrain's layer.
import { toFloats, toRgba } from "../decoder/rgba.js";
import { partsOf, stretchedIfOutside, unpremultiply } from "./surface.js";

/**
 * @typedef {import("../texcodec.js").Picture} Picture
 * @typedef {import("../texcodec.js").Content} Content
 * @typedef {{values: Uint8ClampedArray, channel: number, isInverted: boolean} | number} Channel
 *   One channel of RGBA pixels, or a constant.
 */

const FULL = 255;
const HALF = 128;
// Without normals, the height map's whole range is this share of the picture's width.
const RELIEF = 0.02;
// It is less where the mean slope would pass this, since a polished surface's map is stretched too.
const MAX_MEAN_SLOPE = 0.2;
/** @type {import("./surface.js").Part[]} */
const LEFT_OUT = ["metalness", "emission", "opacity"];

/**
 * Returns colour with height, and the normal's X and Y with roughness and occlusion, at this size.
 * `leftOut` names what the maps show and a terrain does not.
 * @param {Picture[]} pictures All of one size. @param {number[]} size
 */
export function layerOf(pictures, size) {
  const [parts, rgba, { width, height }] = [partsOf(pictures), pictures.map(shown), pictures[0]];
  /** @param {import("./surface.js").Part} part @param {number} usual @returns {Channel} */
  const channelOf = (part, usual, offset = 0) => {
    const source = parts[part];
    if (!source) return usual;
    const isFlipped = part === "normal" && offset === 1 && pictures[source.index].green === "down";
    const isInverted = source.isInverted || isFlipped;
    return { values: rgba[source.index], channel: source.channel + offset, isInverted };
  };
  const [count, relief] = [width * height, channelOf("height", HALF)];
  const colours = interleaved(
    [...[0, 1, 2].map((c) => channelOf("colour", FULL, c)), relief],
    count,
  );
  const normal = [0, 1].map((c) => channelOf("normal", HALF, c));
  const details = interleaved(
    [...normal, channelOf("roughness", FULL), channelOf("occlusion", FULL)],
    count,
  );
  if (parts.height && !parts.normal)
    writeNormals(details, pictures[parts.height.index], parts.height.channel);
  const shows = (/** @type {import("./surface.js").Part} */ part) => {
    const usual = part === "opacity" ? FULL : 0;
    return parts[part] && interleaved([channelOf(part, usual)], count).some((v) => v !== usual);
  };
  /** @param {Uint8Array} pixels @param {Content[]} holds @returns {Picture} */
  const packed = (pixels, holds) => ({
    ...{ name: "", channels: 4, depth: 8, range: null, green: null, isSpare: false },
    ...{ pixels: resized(pixels, [width, height], size), width: size[0], height: size[1] },
    holds,
    alpha: "data",
    role: holds[0] === "colour" ? "colour" : "data",
    space: holds[0] === "colour" ? "srgb" : "linear",
  });
  return {
    maps: [
      packed(colours, ["colour", "colour", "colour", "height"]),
      packed(details, ["data", "data", "data", "data"]),
    ],
    leftOut: LEFT_OUT.filter(shows),
  };
}

/** Returns 8-bit RGBA, with any light as sRGB and straight alpha. @param {Picture} picture */
function shown(picture) {
  const isLinear = picture.holds[0] === "colour" && picture.space === "linear";
  if (isLinear && !picture.range) {
    // As floats from 0 to 1, its light is turned into sRGB.
    return toRgba({ ...picture, range: [0, 1] });
  }
  const rgba = toRgba(stretchedIfOutside(picture));
  if (picture.alpha === "premultiplied" && !picture.range)
    unpremultiply(new Uint8Array(rgba.buffer));
  return rgba;
}

/** @param {Channel[]} channels @param {number} count Of pixels. */
function interleaved(channels, count) {
  const result = new Uint8Array(channels.length * count);
  channels.forEach((source, place) => {
    for (let i = 0; i < count; i++) {
      const value = typeof source === "number" ? source : source.values[4 * i + source.channel];
      const isInverted = typeof source !== "number" && source.isInverted;
      result[channels.length * i + place] = isInverted ? FULL - value : value;
    }
  });
  return result;
}

/**
 * Writes the X and Y of the normals that one channel's heights have.
 * @param {Uint8Array} details @param {Picture} picture @param {number} channel
 */
function writeNormals(details, picture, channel) {
  const [{ width, height }, rgba] = [picture, toFloats(stretchedIfOutside(picture))];
  /** @param {number} x @param {number} y */
  const at = (x, y) =>
    RELIEF * width * rgba[4 * (((y + height) % height) * width + ((x + width) % width)) + channel];
  const slopes = new Float32Array(2 * width * height);
  let sum = 0;
  for (let y = 0, i = 0; y < height; y++)
    for (let x = 0; x < width; x++, i += 2) {
      slopes[i] = (at(x - 1, y) - at(x + 1, y)) / 2;
      slopes[i + 1] = (at(x, y + 1) - at(x, y - 1)) / 2;
      sum += Math.hypot(slopes[i], slopes[i + 1]);
    }
  const outward = Math.max(sum / (width * height) / MAX_MEAN_SLOPE, 1);
  for (let i = 0; i < slopes.length; i += 2) {
    const length = Math.hypot(slopes[i], slopes[i + 1], outward);
    for (const axis of [0, 1])
      details[2 * i + axis] = HALF + (FULL / 2) * (slopes[i + axis] / length);
  }
}

/**
 * Enlarges RGBA pixels that tile, by straight lines between them.
 * @param {Uint8Array} pixels @param {number[]} old @param {number[]} size
 */
function resized(pixels, old, size) {
  if (`${old}` === `${size}`) return pixels;
  const [columns, rows] = [0, 1].map((axis) =>
    Array.from({ length: size[axis] }, (_, n) => {
      const place = ((n + 0.5) * old[axis]) / size[axis] - 0.5 + old[axis];
      const [before, stride] = [Math.floor(place), axis ? 4 * old[0] : 4];
      return [stride * (before % old[axis]), stride * ((before + 1) % old[axis]), place - before];
    }),
  );
  const result = new Uint8ClampedArray(4 * size[0] * size[1]);
  let next = 0;
  for (const [top, bottom, down] of rows)
    for (const [left, right, across] of columns)
      for (let c = 0; c < 4; c++) {
        const upper = (1 - across) * pixels[top + left + c] + across * pixels[top + right + c];
        const lower =
          (1 - across) * pixels[bottom + left + c] + across * pixels[bottom + right + c];
        result[next++] = upper + down * (lower - upper);
      }
  return new Uint8Array(result.buffer);
}
