// The decoded pieces of the texture: squares of the endless plane, or one whole picture.

/**
 * @typedef {object} Cell
 * @property {number[]} area What it draws: x, y, width and height in texels.
 * @property {number[]} held What its textures hold, which has a margin for filtering.
 * @property {WebGLTexture[]} textures
 * @property {bigint} seed
 */

const [SIDE, MARGIN, SPARE_CELLS, MOST_PENDING] = [496, 8, 24, 4];

export class Cells {
  /** @type {Map<string, Cell>} The least lately seen come first. */
  ready = new Map();
  /** @type {Set<string>} */
  pending = new Set();
  arrivals = 0;
  isBusy = true;

  /**
   * @param {Uint8Array} file @param {import("../texcodec.js").Header} header
   * @param {import("./painter.js").Painter} painter
   * @param {typeof import("../pool.js").decodeInWorker} decode @param {(error: Error) => void} onError
   */
  constructor(file, header, painter, decode, onError) {
    this.file = file;
    this.header = header;
    this.painter = painter;
    this.decode = decode;
    this.onError = onError;
  }

  /**
   * The cells that are ready, with those of an earlier seed as stand-ins. Asks for the others.
   * @param {import("./camera.js").View} view @param {bigint} seed
   */
  covering(view, seed) {
    const corners = this.header.isPicture ? [[0, 0]] : cornersIn(view);
    const missing = corners.filter((corner) => this.ready.get(`${corner}`)?.seed !== seed);
    this.isBusy = missing.length > 0;
    for (const corner of missing)
      if (this.pending.size < MOST_PENDING && !this.pending.has(`${corner}`))
        this.fetch(corner, seed).catch(this.onError);
    const seen = corners.flatMap((corner) => this.touch(`${corner}`));
    for (const key of [...this.ready.keys()].slice(0, -(corners.length + SPARE_CELLS)))
      this.forget(key);
    return seen;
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

  /** A cell that fails stays pending, so that it is not tried again. @param {number[]} corner @param {bigint} seed */
  async fetch([x, y], seed) {
    const { isPicture, width, height } = this.header;
    const area = isPicture ? [0, 0, width, height] : [x, y, SIDE, SIDE];
    /** @type {[number, number, number, number]} */
    const window = isPicture
      ? [0, 0, width, height]
      : [x - MARGIN, y - MARGIN, SIDE + 2 * MARGIN, SIDE + 2 * MARGIN];
    const key = `${[x, y]}`;
    this.pending.add(key);
    const { maps } = await this.decode(this.file, { window, seed }, "shown");
    this.forget(key);
    this.ready.set(key, { area, held: window, seed, textures: this.painter.upload(maps) });
    this.pending.delete(key);
    this.arrivals++;
  }
}

/** The middle ones come first. @param {import("./camera.js").View} view */
function cornersIn({ corner, size }) {
  const [xs, ys] = corner.map((start, axis) => {
    const first = Math.floor(start / SIDE);
    return Array.from(
      { length: Math.ceil((start + size[axis]) / SIDE) - first },
      (_, n) => (first + n) * SIDE,
    );
  });
  /** @param {number[]} place */
  const distance = (place) =>
    Math.hypot(...place.map((at, axis) => at + SIDE / 2 - corner[axis] - size[axis] / 2));
  return xs.flatMap((x) => ys.map((y) => [x, y])).sort((a, b) => distance(a) - distance(b));
}
