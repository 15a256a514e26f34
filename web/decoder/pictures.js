// Decodes a file's maps, at once or in stripes of rows that several workers can take.
import { endlessOf } from "./header.js";
import { requireArgument, NOT_ENDLESS, requestsOf, writeRequest } from "./requests.js";
import { MAX_MAPS, OVER_LIMIT, SURFACE } from "./structs.js";

/**
 * @typedef {import("./header.js").Opened} Opened
 * @typedef {import("../texcodec.js").Options} Options
 * @typedef {import("./requests.js").MapRequest} MapRequest
 * @typedef {{rows: Uint8Array[], borders: Uint8Array}} Stripe Holds some rows of each of the largest maps,
 *   which lack what needs the rows beside them.
 */

// The default limit, so that a small file cannot ask for all of a page's memory.
const MAX_PIXELS = 2 ** 26;

/** @param {import("../texcodec.js").MapInfo} map @param {MapRequest} request */
const strideOf = ({ channels, depth }, { width }) => (width * channels * depth) / 8;

/** @param {Opened} opened @param {Options} options */
function checkedRequests(opened, options) {
  const { core, header } = opened;
  const requests = requestsOf(header, options);
  if (options.endless) {
    requireArgument(!!endlessOf(opened), NOT_ENDLESS);
    // The whole picture is decoded first.
    if (header.isPicture) checkedRequests(opened, { maxPixels: options.maxPixels });
  }
  // A picture may have to be decoded at its full size first.
  const areas = requests.map(({ area, width, height }) =>
    header.isPicture ? area[2] * area[3] : width * height,
  );
  const samples = header.maps.reduce((sum, map, m) => sum + areas[m] * map.channels, 0);
  if (Math.max(areas[0], samples / 4) > (options.maxPixels ?? MAX_PIXELS)) core.check(OVER_LIMIT);
  return requests;
}

/**
 * Returns the maps' indices in groups of one size, since one call decodes each group.
 * @param {Opened} opened
 */
function groupsOf({ header }) {
  const sizes = header.maps.map((map) => `${map.width}x${map.height}`);
  return [...new Set(sizes)].map((size) => sizes.flatMap((each, m) => (each === size ? m : [])));
}

/**
 * @param {Opened} opened @param {number[]} group @param {MapRequest} request
 * @param {number[]} addresses One for each of the group.
 */
function writeSurfaces({ core, header }, group, request, addresses) {
  const surfaces = core.allocate(SURFACE.size * MAX_MAPS);
  group.forEach((m, n) =>
    core.write(surfaces + m * SURFACE.size, SURFACE, {
      pixels: addresses[n],
      stride: strideOf(header.maps[m], request),
    }),
  );
  return surfaces;
}

/**
 * @param {Opened} opened @param {Options} options
 * @param {Stripe[]} [stripes] All of them, from the top down.
 * @returns {import("../texcodec.js").Picture[]}
 */
export function picturesOf(opened, options, stripes) {
  const { core, data, size, header } = opened;
  const requests = checkedRequests(opened, options);
  return groupsOf(opened).flatMap((group, place) => {
    const [request, given] = [requests[group[0]], place ? undefined : stripes];
    const sizes = group.map((m) => strideOf(header.maps[m], request) * request.height);
    const addresses = sizes.map((bytes, n) =>
      given ? core.place(...given.map(({ rows }) => rows[n])) : core.allocate(bytes),
    );
    const call = [data, size, writeRequest(core, request, options)];
    const surfaces = writeSurfaces(opened, group, request, addresses);
    if (given) {
      const borders = given.map((stripe) => stripe.borders);
      const length = borders.reduce((sum, border) => sum + border.length, 0);
      core.check(core.exports.txc_join_stripes(...call, surfaces, core.place(...borders), length));
    } else core.check(core.exports.txc_decode_level(...call, request.level, surfaces, 0));
    return group.map((m, n) => {
      const bytes = core.bytes(addresses[n], sizes[n]).slice();
      const pixels = header.maps[m].depth === 8 ? bytes : new Uint16Array(bytes.buffer);
      return { ...header.maps[m], width: request.width, height: request.height, pixels };
    });
  });
}

/**
 * Decodes some rows of the whole picture or tile, at its full size.
 * @param {Opened} opened @param {Options} options @param {number[]} rows The first, and how many.
 * @returns {Stripe}
 */
export function stripeOf(opened, options, [top, height]) {
  const { core, data, size, header } = opened;
  const [[request], [group]] = [checkedRequests(opened, options), groupsOf(opened)];
  const sizes = group.map((m) => strideOf(header.maps[m], request) * height);
  const addresses = sizes.map((bytes) => core.allocate(bytes));
  const call = [data, size, writeRequest(core, request, options), top, height];
  // The answer is an address and a size.
  const answer = core.allocate(8);
  const surfaces = writeSurfaces(opened, group, request, addresses);
  core.check(core.exports.txc_decode_stripe(...call, surfaces, answer));
  core.held.push(core.word(answer));
  return {
    rows: addresses.map((address, n) => core.bytes(address, sizes[n]).slice()),
    borders: core.bytes(core.word(answer), core.word(answer + 4)).slice(),
  };
}
