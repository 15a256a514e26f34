// Decoding a file's maps, at once or in shares that several workers can take.
import { endlessOf } from "./header.js";
import { demand, NOT_ENDLESS, piecesOf, writeRequest } from "./requests.js";
import { MAX_MAPS, OVER_LIMIT, SURFACE } from "./structs.js";

/**
 * @typedef {import("./header.js").Opened} Opened
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {import("./requests.js").Piece} Piece
 * @typedef {{rows: Uint8Array[], rims: Uint8Array}} Share Some rows of each of the largest maps,
 *   which lack what needs the rows beside them.
 */

const MAX_PIXELS = 2 ** 26;

/** @param {import("../texcodec.js").MapInfo} map @param {Piece} piece */
const strideOf = ({ channels, depth }, { width }) => (width * channels * depth) / 8;

/** @param {Opened} opened @param {Options} options */
function checkedPieces(opened, options) {
  const { core, header } = opened;
  const pieces = piecesOf(header, options);
  if (options.endless) {
    demand(!!endlessOf(opened), NOT_ENDLESS);
    // The whole picture is decoded first.
    if (header.isPicture) checkedPieces(opened, { maxPixels: options.maxPixels });
  }
  // A picture may have to be decoded at its full size first.
  const areas = pieces.map(({ area, width, height }) =>
    header.isPicture ? area[2] * area[3] : width * height,
  );
  const samples = header.maps.reduce((sum, map, m) => sum + areas[m] * map.channels, 0);
  if (Math.max(areas[0], samples / 4) > (options.maxPixels ?? MAX_PIXELS)) core.check(OVER_LIMIT);
  return pieces;
}

/** One call draws all the maps of one size. @param {Opened} opened */
function groupsOf({ header }) {
  const sizes = header.maps.map((map) => `${map.width}x${map.height}`);
  return [...new Set(sizes)].map((size) => sizes.flatMap((each, m) => (each === size ? m : [])));
}

/**
 * @param {Opened} opened @param {number[]} group @param {Piece} piece
 * @param {number[]} addresses One for each of the group.
 */
function writeSurfaces({ core, header }, group, piece, addresses) {
  const surfaces = core.allocate(SURFACE.size * MAX_MAPS);
  group.forEach((m, n) =>
    core.write(surfaces + m * SURFACE.size, SURFACE, {
      pixels: addresses[n],
      stride: strideOf(header.maps[m], piece),
    }),
  );
  return surfaces;
}

/**
 * @param {Opened} opened @param {Options} options
 * @param {Share[]} [shares] All of them, from the top down.
 * @returns {import("../texcodec.js").Picture[]}
 */
export function picturesOf(opened, options, shares) {
  const { core, data, size, header } = opened;
  const pieces = checkedPieces(opened, options);
  return groupsOf(opened).flatMap((group, place) => {
    const [piece, given] = [pieces[group[0]], place ? undefined : shares];
    const sizes = group.map((m) => strideOf(header.maps[m], piece) * piece.height);
    const addresses = sizes.map((bytes, n) =>
      given ? core.place(...given.map(({ rows }) => rows[n])) : core.allocate(bytes),
    );
    const call = [data, size, writeRequest(core, piece, options)];
    const surfaces = writeSurfaces(opened, group, piece, addresses);
    if (given) {
      const rims = given.map((share) => share.rims);
      const length = rims.reduce((sum, rim) => sum + rim.length, 0);
      core.check(core.exports.txc_join_stripes(...call, surfaces, core.place(...rims), length));
    } else core.check(core.exports.txc_decode_level(...call, piece.level, surfaces, 0));
    return group.map((m, n) => {
      const bytes = core.bytes(addresses[n], sizes[n]).slice();
      const pixels = header.maps[m].depth === 8 ? bytes : new Uint16Array(bytes.buffer);
      return { ...header.maps[m], width: piece.width, height: piece.height, pixels };
    });
  });
}

/**
 * Of a whole tile at its full size.
 * @param {Opened} opened @param {Options} options @param {number[]} rows The first, and how many.
 * @returns {Share}
 */
export function shareOf(opened, options, [top, height]) {
  const { core, data, size, header } = opened;
  const [[piece], [group]] = [checkedPieces(opened, options), groupsOf(opened)];
  const sizes = group.map((m) => strideOf(header.maps[m], piece) * height);
  const addresses = sizes.map((bytes) => core.allocate(bytes));
  const call = [data, size, writeRequest(core, piece, options), top, height];
  // The answer is an address and a size.
  const answer = core.allocate(8);
  const surfaces = writeSurfaces(opened, group, piece, addresses);
  core.check(core.exports.txc_decode_stripe(...call, surfaces, answer));
  core.held.push(core.word(answer));
  return {
    rows: addresses.map((address, n) => core.bytes(address, sizes[n]).slice()),
    rims: core.bytes(core.word(answer), core.word(answer + 4)).slice(),
  };
}
