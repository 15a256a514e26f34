// Repeats what txc.h declares: its enumerations, its limits, and the byte offset of each member.

/** @type {import("../texcodec.js").Role[]} */
export const ROLES = [
  "colour",
  "normal",
  "height",
  "roughness",
  "metalness",
  "occlusion",
  "emission",
  "packed",
  "data",
];
/** @type {import("../texcodec.js").Content[]} */
export const CONTENTS = [
  "data",
  "colour",
  "opacity",
  "normal",
  "height",
  "roughness",
  "gloss",
  "metalness",
  "occlusion",
  "emission",
];
export const CODES = [
  "ok",
  "not-txc",
  "truncated",
  "corrupt",
  "too-new",
  "unsupported",
  "over-limit",
  "no-memory",
  "bad-argument",
];
export const OVER_LIMIT = 6;
export const NO_MEMORY = 7;
export const BAD_ARGUMENT = 8;
export const MAX_MAPS = 16;
export const MAX_SIDE = 2 ** 16;
export const MAX_ORIGIN = 2 ** 30;
export const HEAD_BYTES = 4096;
export const MAX_LEVEL = 16;
export const MAX_NAME = 200;
export const HEADER = {
  width: 0,
  height: 4,
  is_picture: 8,
  tiles_across: 12,
  tiles_down: 16,
  map_count: 20,
  maps: 24,
  size: 3864,
};
export const MAP = {
  name: 0,
  width: 204,
  height: 208,
  channels: 212,
  depth: 216,
  role: 220,
  is_premultiplied: 224,
  is_float: 228,
  low: 232,
  high: 236,
  size: 240,
};
export const REQUEST = {
  view: 0,
  x: 4,
  y: 8,
  width: 12,
  height: 16,
  seed: 24,
  overrides_grain: 32,
  grain: 36,
  size: 40,
};
export const MEANING = {
  holds: 0,
  is_srgb: 16,
  is_premultiplied: 20,
  green_points_down: 24,
  is_spare: 28,
  size: 32,
};
export const TABLE_WIDTH = 256;
export const TABLE_ROW_BYTES = 1024;
export const TILE = 0;
export const WINDOW = 1;
export const ENDLESS = 2;
export const ENDLESS_INFO = { width: 0, height: 4, table_rows: 8, size: 12 };
export const SURFACE = { pixels: 0, stride: 4, size: 8 };
export const TEXTURE = { blocks: 0, room: 4, format: 8, has_mipmaps: 12, is_flipped: 16, size: 20 };
