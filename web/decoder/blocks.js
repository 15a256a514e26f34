// Compresses a picture into blocks for the GPU, with all their mipmaps.
import { requireArgument } from "./requests.js";
import { BLOCK_FORMATS } from "./formats.js";
import { CONTENTS, MAP, MEANING, TEXTURE } from "./structs.js";

/** @param {import("./core.js").Core} core @param {import("../texcodec.js").MapInfo} map */
function writeMeaning(core, { holds, space, alpha }) {
  const members = { is_srgb: space === "srgb", is_premultiplied: alpha === "premultiplied" };
  const meaning = core.write(core.allocate(MEANING.size), MEANING, members);
  holds.forEach((content, c) =>
    core.view(meaning).setUint32(MEANING.holds + 4 * c, CONTENTS.indexOf(content), true),
  );
  return meaning;
}

/**
 * @param {import("./core.js").Core} core @param {import("../texcodec.js").Picture} picture
 * @param {import("../texcodec.js").BlockFormat} format
 * @param {{tilesAcross: boolean, tilesDown: boolean}} tiling @param {boolean} isFlipped
 * @returns {import("../texcodec.js").Blocks}
 */
export function blocksOf(core, { pixels, ...map }, format, tiling, isFlipped) {
  const { width, height, channels, depth, range } = map;
  const names = Object.keys(BLOCK_FORMATS);
  const code = names.indexOf(format);
  requireArgument(code >= 0, `the format must be one of ${names.join(", ")}`);
  requireArgument(
    !range || (range[0] === 0 && range[1] === 1),
    "blocks hold only values from 0 to 1",
  );
  const room = core.exports.txc_texture_size(code, width, height, true);
  let blocks = core.allocate(room);
  const members = { blocks, room, format: code, has_mipmaps: true, is_flipped: isFlipped };
  const status = core.exports.txc_blocks_from_pixels(
    core.write(core.allocate(MAP.size), MAP, { width, height, channels, depth }),
    writeMeaning(core, map),
    core.place(pixels),
    tiling.tilesDown,
    tiling.tilesAcross,
    core.write(core.allocate(TEXTURE.size), TEXTURE, members),
    0,
  );
  core.check(status);
  const mipmaps = Array.from({ length: 32 - Math.clz32(width | height) }, (_, level) => {
    const [across, down] = [width, height].map((side) => Math.max(side >> level, 1));
    const data = core.bytes(blocks, core.exports.txc_texture_size(code, across, down, false));
    blocks += data.length;
    return { data: data.slice(), width: across, height: down };
  });
  return { ...map, format, mipmaps };
}

/**
 * Returns the header with the tiling of what was decoded: a window's edges do not meet.
 * @param {import("../texcodec.js").Header} header @param {import("../texcodec.js").Options} options
 */
export const withTiling = (header, { window, endless }) =>
  window || endless ? { ...header, tilesAcross: false, tilesDown: false } : header;
