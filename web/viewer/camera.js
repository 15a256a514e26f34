// Tracks which part of the texture the window shows, as the pointer, the wheel and the keys move
// it.

/** @typedef {{corner: number[], size: number[], zoom: number}} View In texels; zoom is pixels a texel. */

// Texels. The plane's coordinates end at 2^30, and the view needs room within that.
const MAX_COORDINATE = 2 ** 30 - 2 ** 18;
// Pixels a texel.
const MAX_ZOOM = 16;
// Pixels that an arrow key pans by.
const KEY_STEP = 80;
// Units of the wheel that double the zoom.
const WHEEL_DOUBLING = 400;
// A small source has few levels to skip, so a view of more of its sides would take too long.
const MAX_VIEW_IN_SOURCES = 32;
// Texels. The widest view is never narrower than this.
const MIN_WIDEST_VIEW = 4096;
// Nor wider than this.
const MAX_WIDEST_VIEW = 65536;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": Math.SQRT2, "=": Math.SQRT2, "-": Math.SQRT1_2 };

export class Camera {
  /**
   * @param {HTMLCanvasElement} canvas @param {import("../texcodec.js").Header} header
   * @param {HTMLInputElement} slider @param {HTMLElement} label @param {() => boolean} isActive
   */
  constructor(canvas, header, slider, label, isActive) {
    this.isActive = isActive;
    this.slider = slider;
    this.label = label;
    this.sides = [header.width, header.height];
    this.hasEdges = [!header.tilesAcross, !header.tilesDown];
    const fits = [innerWidth / header.width, innerHeight / header.height];
    const widest = MAX_VIEW_IN_SOURCES * Math.min(...this.sides);
    const least = header.isPicture
      ? Math.min(...fits) / 2
      : Math.max(innerWidth, innerHeight) /
        Math.min(Math.max(widest, MIN_WIDEST_VIEW), MAX_WIDEST_VIEW);
    // A picture with edges starts out covering the window, and any other at full size.
    const covering = fits.filter((_, axis) => this.hasEdges[axis]);
    this.zoom = covering.length ? Math.max(...covering) : 1;
    this.limits = [Math.min(least, 1), Math.max(MAX_ZOOM, this.zoom)];
    [slider.min, slider.max] = this.limits.map((zoom) => `${Math.log2(zoom)}`);
    this.centre = this.hasEdges.map(
      (has, axis) => (has ? this.sides[axis] : windowSize()[axis]) / 2,
    );
    this.zoomBy(1);
    slider.oninput = () => this.zoomBy(2 ** Number(slider.value) / this.zoom);
    this.listen(canvas);
  }

  /** @returns {View} */
  view() {
    const size = windowSize().map((side) => side / this.zoom);
    return {
      corner: this.centre.map((middle, axis) => middle - size[axis] / 2),
      size,
      zoom: this.zoom,
    };
  }

  /** @param {number[]} pixels */
  panBy(pixels) {
    if (!this.isActive()) return;
    this.centre = this.centre.map((middle, axis) => {
      const [low, high] = this.hasEdges[axis]
        ? [0, this.sides[axis]]
        : [-MAX_COORDINATE, MAX_COORDINATE];
      return Math.min(Math.max(middle + pixels[axis] / this.zoom, low), high);
    });
  }

  /** The texel under `fixed`, a place in the window, stays there. @param {number} factor */
  zoomBy(factor, fixed = windowSize().map((side) => side / 2)) {
    if (!this.isActive()) return;
    const before = this.zoom;
    this.zoom = Math.min(Math.max(before * factor, this.limits[0]), this.limits[1]);
    this.panBy(
      fixed.map((place, axis) => (place - windowSize()[axis] / 2) * (this.zoom / before - 1)),
    );
    this.slider.value = `${Math.log2(this.zoom)}`;
    this.label.textContent = `${Math.round(100 * this.zoom)}%`;
  }

  /** @param {HTMLCanvasElement} canvas */
  listen(canvas) {
    /** @type {Map<number, number[]>} Where each pointer that is down was last. */
    const held = new Map();
    canvas.addEventListener("pointerdown", ({ pointerId, clientX, clientY }) => {
      canvas.setPointerCapture(pointerId);
      held.set(pointerId, [clientX, clientY]);
    });
    canvas.addEventListener("lostpointercapture", ({ pointerId }) => held.delete(pointerId));
    canvas.addEventListener("pointermove", ({ pointerId, clientX, clientY }) => {
      const [last, now] = [held.get(pointerId), [clientX, clientY]];
      if (!last) return;
      const other = [...held.values()].find((place) => place !== last);
      held.set(pointerId, now);
      if (other) this.zoomBy(distance(now, other) / distance(last, other), other);
      else this.panBy([last[0] - clientX, last[1] - clientY]);
    });
    canvas.addEventListener("wheel", (event) => {
      event.preventDefault();
      this.zoomBy(2 ** (-event.deltaY / WHEEL_DOUBLING), [event.clientX, event.clientY]);
    });
    canvas.addEventListener("keydown", ({ key }) => {
      if (key in ARROWS) this.panBy(ARROWS[key].map((step) => step * KEY_STEP));
      if (key in ZOOM_KEYS) this.zoomBy(ZOOM_KEYS[key]);
    });
  }
}

/** In pixels, and at least 1. @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.max(Math.hypot(a[0] - b[0], a[1] - b[1]), 1);
const windowSize = () => [innerWidth, innerHeight];
