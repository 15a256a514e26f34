/** @type {import("../texcodec.js").Role[]} */
export declare const ROLES: import("../texcodec.js").Role[];
/** @type {import("../texcodec.js").Content[]} */
export declare const CONTENTS: import("../texcodec.js").Content[];
export declare const CODES: string[];
export declare const OVER_LIMIT = 6;
export declare const NO_MEMORY = 7;
export declare const BAD_ARGUMENT = 8;
export declare const MAX_MAPS = 16;
export declare const MAX_SIDE: number;
export declare const MAX_ORIGIN: number;
export declare const HEAD_BYTES = 4096;
export declare const MAX_LEVEL = 16;
export declare const MAX_NAME = 200;
export declare const HEADER: {
    width: number;
    height: number;
    is_picture: number;
    tiles_across: number;
    tiles_down: number;
    map_count: number;
    maps: number;
    size: number;
};
export declare const MAP: {
    name: number;
    width: number;
    height: number;
    channels: number;
    depth: number;
    role: number;
    is_premultiplied: number;
    is_float: number;
    low: number;
    high: number;
    size: number;
};
export declare const REQUEST: {
    view: number;
    x: number;
    y: number;
    width: number;
    height: number;
    seed: number;
    overrides_grain: number;
    grain: number;
    size: number;
};
export declare const MEANING: {
    holds: number;
    is_srgb: number;
    is_premultiplied: number;
    green_points_down: number;
    is_spare: number;
    size: number;
};
export declare const TABLE_WIDTH = 256;
export declare const TABLE_ROW_BYTES = 1024;
export declare const TILE = 0;
export declare const WINDOW = 1;
export declare const ENDLESS = 2;
export declare const ENDLESS_INFO: {
    width: number;
    height: number;
    table_rows: number;
    size: number;
};
export declare const SURFACE: {
    pixels: number;
    stride: number;
    size: number;
};
export declare const TEXTURE: {
    blocks: number;
    room: number;
    format: number;
    has_mipmaps: number;
    is_flipped: number;
    size: number;
};
