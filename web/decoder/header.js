// Hands a file to the WebAssembly, and reads what it holds.
import { CONTENTS, ENDLESS_INFO, HEADER, MAP, MAX_MAPS, MEANING, ROLES } from "./structs.js";
import { TABLE_ROW_BYTES, TABLE_WIDTH } from "./structs.js";

// Of an address or a size in the WebAssembly.
const WORD_BYTES = 4;

/**
 * @typedef {import("./core.js").Core} Core
 * @typedef {{core: Core, data: number, size: number, header: import("../texcodec.js").Header}} Opened
 */

/** @param {Core} core @param {import("../texcodec.js").Bytes} file @returns {Opened} */
export function open(core, file) {
  if (typeof file?.byteLength !== "number")
    throw new TypeError("expected the bytes of a .txc file");
  const [data, size] = [core.place(file), file.byteLength];
  const [address, meanings] = [core.allocate(HEADER.size), core.allocate(MEANING.size * MAX_MAPS)];
  core.check(core.exports.txc_read_header(data, size, address));
  core.check(core.exports.txc_read_meanings(data, size, meanings));
  const maps = Array.from({ length: core.word(address + HEADER.map_count) }, (_, m) =>
    readMap(core, address + HEADER.maps + m * MAP.size, meanings + m * MEANING.size),
  );
  const header = {
    width: core.word(address + HEADER.width),
    height: core.word(address + HEADER.height),
    isPicture: !!core.word(address + HEADER.is_picture),
    tilesAcross: !!core.word(address + HEADER.tiles_across),
    tilesDown: !!core.word(address + HEADER.tiles_down),
    maps,
  };
  return { core, data, size, header };
}

/**
 * @param {Core} core @param {number} address @param {number} meaning
 * @returns {import("../texcodec.js").MapInfo}
 */
function readMap(core, address, meaning) {
  const word = core.word.bind(core);
  const [channels, role] = [
    word(address + MAP.channels),
    ROLES[word(address + MAP.role)] ?? "data",
  ];
  const holds = Array.from(
    { length: channels },
    (_, c) => CONTENTS[word(meaning + MEANING.holds + 4 * c)] ?? "data",
  );
  const opacity = word(meaning + MEANING.is_premultiplied) ? "premultiplied" : "opacity";
  const green = word(meaning + MEANING.green_points_down) ? "down" : "up";
  return {
    holds,
    alpha: channels % 2 ? null : holds[channels - 1] === "opacity" ? opacity : "data",
    green: holds[0] === "normal" ? green : null,
    space: word(meaning + MEANING.is_srgb) ? "srgb" : "linear",
    isSpare: !!word(meaning + MEANING.is_spare),
    name: core.text(address + MAP.name),
    width: word(address + MAP.width),
    height: word(address + MAP.height),
    channels,
    depth: word(address + MAP.depth),
    role,
    range: word(address + MAP.is_float)
      ? [
          core.view(address).getFloat32(MAP.low, true),
          core.view(address).getFloat32(MAP.high, true),
        ]
      : null,
  };
}

/** Returns a copy of the preview in a file's head, if it has one. @param {Core} core @param {import("../texcodec.js").Bytes} head */
export function previewOf(core, head) {
  const [place, size] = [core.allocate(WORD_BYTES), core.allocate(WORD_BYTES)];
  core.check(core.exports.txc_find_preview(core.place(head), head.byteLength, place, size));
  return core.word(place) ? core.bytes(core.word(place), core.word(size)).slice() : null;
}

/** @param {Opened} opened @returns {import("../texcodec.js").Endless | null} */
export function endlessOf({ core, data, size }) {
  const info = core.allocate(ENDLESS_INFO.size);
  core.check(core.exports.txc_read_endless(data, size, info, 0, 0, 0));
  const { width, height, table_rows } = ENDLESS_INFO;
  const rows = core.word(info + table_rows);
  if (!rows) return null;
  const [room, table] = [rows * TABLE_ROW_BYTES, core.allocate(rows * TABLE_ROW_BYTES)];
  core.check(core.exports.txc_read_endless(data, size, info, table, room, 0));
  return {
    size: [core.word(info + width), core.word(info + height)],
    table: { data: core.bytes(table, room).slice(), width: TABLE_WIDTH, height: rows },
  };
}
