// Keeps the decoded pieces of the texture: squares of the endless plane, or one whole picture.

/**
 * @typedef {object} Cell
 * @property {number[]} area What it shows: x, y, width and height in texels.
 * @property {number[]} held What its textures hold, which has a margin for filtering.
 * @property {WebGLTexture[]} textures
 * @property {bigint} seed
 * @property {number} level
 */

const TILE = "tile";
// Texels a side of a cell, in its own level. With the margins that is a power of two.
const SIDE = 496;
// Texels round a cell, for filtering.
const MARGIN = 8;
// At this level one cell spans the widest window.
const LAST_LEVEL = 7;
// Cells that are kept after they have left the view.
const SPARE_CELLS = 48;
// Cells that are decoded at a time.
const MAX_PENDING = 4;

/** @param {import("./camera.js").View} view */
export const levelFor = ({ zoom }) =>
  Math.min(Math.max(Math.floor(-Math.log2(zoom)), 0), LAST_LEVEL);

export class Cells {
  /** @type {Map<string, Cell>} The least lately seen come first. */
  ready = new Map();
  /** @type {Set<string>} */
  pending = new Set();
  arrivals = 0;
  isBusy = true;

  /**
   * @param {import("../texcodec.js").Header} header
   * @param {import("./painter.js").Painter} painter
   * @param {import("./main.js").Decode} decode @param {(error: Error) => void} onError
   */
  constructor(header, painter, decode, onError) {
    this.header = header;
    this.painter = painter;
    this.decode = decode;
    this.onError = onError;
  }

  /**
   * Returns the cells that are ready, with those of another seed or level as stand-ins. Asks for
   * the others.
   * @param {import("./camera.js").View} view @param {bigint} seed
   */
  covering(view, seed) {
    const level = levelFor(view);
    const corners = this.header.isPicture ? [[0, 0, 0]] : cornersIn(view, level);
    const missing = corners.filter((corner) => this.ready.get(`${corner}`)?.seed !== seed);
    this.isBusy = missing.length > 0;
    for (const corner of missing)
      if (this.pending.size < MAX_PENDING && !this.pending.has(`${corner}`))
        this.fetch(corner, seed).catch(this.onError);
    const seen = corners.flatMap((corner) => this.touch(`${corner}`));
    for (const key of [...this.ready.keys()].slice(0, -(corners.length + SPARE_CELLS)))
      this.forget(key);
    const others = [...this.ready.values()].filter((cell) => ![level, -1].includes(cell.level));
    const standIns = this.isBusy ? others.sort((a, b) => b.level - a.level) : [];
    return [...standIns, ...seen];
  }

  /**
   * Returns the one tile that the shader renders from, once it is ready.
   * @param {[number, number]} size @param {bigint} seed
   */
  tile(size, seed) {
    this.isBusy = this.ready.get(TILE)?.seed !== seed;
    if (this.isBusy && !this.pending.has(TILE)) {
      const area = [0, 0, ...size];
      this.load(TILE, { size, seed }, { area, held: area, seed, level: -1 }).catch(this.onError);
    }
    return this.touch(TILE);
  }

  /** @param {string} key */
  touch(key) {
    const cell = this.ready.get(key);
    if (cell && this.ready.delete(key)) this.ready.set(key, cell);
    return cell ? [cell] : [];
  }

  /** @param {string} key */
  forget(key) {
    this.painter.release(this.ready.get(key)?.textures ?? []);
    this.ready.delete(key);
  }

  /** @param {number[]} corner @param {bigint} seed */
  fetch([x, y, level], seed) {
    const { isPicture, width, height } = this.header;
    const [side, margin] = [SIDE << level, MARGIN << level];
    const area = isPicture ? [0, 0, width, height] : [x, y, side, side];
    /** @type {[number, number, number, number]} */
    const window = isPicture
      ? [0, 0, width, height]
      : [x - margin, y - margin, side + 2 * margin, side + 2 * margin];
    const options = isPicture ? { seed } : { window, level, seed };
    return this.load(`${[x, y, level]}`, options, { area, held: window, seed, level });
  }

  /**
   * Decodes a cell. A cell that fails stays pending, so that it is not tried again.
   * @param {string} key @param {import("../texcodec.js").Options} options
   * @param {Omit<Cell, "textures">} cell
   */
  async load(key, options, cell) {
    this.pending.add(key);
    const maps = await this.decode(options, "shown");
    this.forget(key);
    this.ready.set(key, { ...cell, textures: this.painter.upload(maps, key === TILE) });
    this.pending.delete(key);
    this.arrivals++;
  }
}

/**
 * Returns the x, y and level of each cell in the view, the middle ones first.
 * @param {import("./camera.js").View} view @param {number} level
 */
function cornersIn({ corner, size }, level) {
  const side = SIDE << level;
  const [xs, ys] = corner.map((start, axis) => {
    const first = Math.floor(start / side);
    return Array.from(
      { length: Math.ceil((start + size[axis]) / side) - first },
      (_, n) => (first + n) * side,
    );
  });
  /** @param {number[]} place */
  const distance = (place) =>
    Math.hypot(...corner.map((at, axis) => place[axis] + side / 2 - at - size[axis] / 2));
  return xs.flatMap((x) => ys.map((y) => [x, y, level])).sort((a, b) => distance(a) - distance(b));
}
