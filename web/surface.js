// Which map of a material plays which part in shading it.

/** @typedef {import("./texcodec.js").MapInfo} MapInfo */

/**
 * The first map of each role, by its index. `opacity` is a data map that is named so.
 * @param {MapInfo[]} maps
 * @returns {Partial<Record<import("./texcodec.js").Role | "opacity", number>>}
 */
export function partsOf(maps) {
  const parts = maps.map(({ name, role }, index) => [
    /opacity/i.test(name) && role === "data" ? "opacity" : role,
    index,
  ]);
  return Object.fromEntries(parts.reverse());
}

/** Green points down in DirectX's normal maps, and up in all others. @param {MapInfo} map */
export const greenPointsDown = (map) => /(directx|dx)(?![a-z])/i.test(map.name);

/**
 * Rewrites gloss as roughness, and "RMA" packing as glTF's occlusion, roughness and metalness.
 * @param {import("./pool.js").Texels} map RGBA.
 */
export function toUsualChannels({ name, role, pixels }) {
  if (role === "roughness" && /gloss|smooth/i.test(name)) {
    const one = pixels instanceof Float32Array ? 1 : 255;
    for (let i = 0; i < pixels.length; i += 4) pixels.fill(one - pixels[i], i, i + 3);
  } else if (role === "packed" && /(?<![a-z])rma/i.test(name)) {
    for (let i = 0; i < pixels.length; i += 4)
      pixels.set([pixels[i + 2], pixels[i], pixels[i + 1]], i);
  }
}
