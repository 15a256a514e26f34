// Checks that maps of weights suit the layers of a terrain.
import * as THREE from "three";
import { requireArgument } from "../decoder/requests.js";

export const MAX_LAYERS = 8;
export const LAYERS_PER_MAP = 4;
// Pixels a side, at which an image's alpha is looked at.
const PROBE_SIDE = 256;

/** Throws unless there is a channel for each layer. @param {THREE.Texture[]} weights @param {number} count */
export function checkWeights(weights, count) {
  const needed = Math.ceil(count / LAYERS_PER_MAP);
  requireArgument(
    weights.length === needed && weights.every((each) => each?.isTexture),
    `${count === 1 ? "one layer needs" : `${count} layers need`} ${needed === 1 ? "one map" : "two maps"} of weights, each a texture or its address`,
  );
  weights.forEach((texture, number) => {
    const [wanted, given] = [
      Math.min(count - LAYERS_PER_MAP * number, LAYERS_PER_MAP),
      channelsOf(texture),
    ];
    const name = `map ${number + 1} of weights`;
    requireArgument(
      given >= wanted,
      `${name} has ${given} of the ${wanted} channels that its layers need`,
    );
    requireArgument(
      texture.colorSpace !== THREE.SRGBColorSpace,
      `${name} is marked as sRGB, and must be data`,
    );
  });
}

/** Returns how many channels hold weights. An alpha that is solid everywhere holds none. @param {THREE.Texture} texture */
function channelsOf({ format, image }) {
  if (format === THREE.RedFormat) return 1;
  if (format === THREE.RGFormat) return 2;
  const rgba = pixelsOf(image);
  const solid = rgba instanceof Float32Array ? 1 : 255;
  return rgba?.every((value, i) => i % 4 < 3 || value === solid) &&
    rgba.some((value, i) => i % 4 < 3 && value)
    ? 3
    : 4;
}

/** Returns an image's RGBA, if it can be read. @param {any} image @returns {Uint8ClampedArray | Float32Array | undefined} */
function pixelsOf(image) {
  if (image?.data) return image.data;
  try {
    const context = new OffscreenCanvas(PROBE_SIDE, PROBE_SIDE).getContext("2d");
    context?.drawImage(image, 0, 0, PROBE_SIDE, PROBE_SIDE);
    return context?.getImageData(0, 0, PROBE_SIDE, PROBE_SIDE).data;
  } catch {
    // A render target, or a texture that has not come yet, is taken on trust.
    return undefined;
  }
}
