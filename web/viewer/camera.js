// Tracks which part of the texture the window shows, as the pointer, the wheel and the keys move
// it.
import { followGestures, followKeys, windowSize } from "./gestures.js";

/**
 * @typedef {{corner: number[], size: number[], zoom: number}} View In texels. The zoom is the screen's
 *   own pixels for each texel.
 */

// Texels. The plane's coordinates end at 2^30, and the view needs room within that.
export const MAX_COORDINATE = 2 ** 30 - 2 ** 18;
const MAX_ZOOM = 16;
// Pixels that an arrow key pans by.
const KEY_STEP = 80;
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

/** Returns the whole zoom at which a texel is about as large as a pixel of the page. */
export const naturalZoom = () => Math.max(Math.floor(devicePixelRatio), 1);

export class Camera {
  /**
   * A picture starts out whole, and a plane with its origin in the corner.
   * @param {HTMLCanvasElement} canvas @param {number[]} sides Of the source. @param {boolean} isPlane
   * @param {HTMLInputElement} slider @param {HTMLElement} label @param {() => boolean} isActive
   */
  constructor(canvas, sides, isPlane, slider, label, isActive) {
    this.slider = slider;
    this.label = label;
    this.bounds = sides.map((side) => (isPlane ? [-MAX_COORDINATE, MAX_COORDINATE] : [0, side]));
    const fit = Math.min(...windowSize().map((side, axis) => side / sides[axis]));
    const widest = within(
      MAX_VIEW_IN_SOURCES * Math.min(...sides),
      MIN_WIDEST_VIEW,
      MAX_WIDEST_VIEW,
    );
    const least = isPlane ? Math.max(...windowSize()) / widest : fit / 2;
    this.zoom = isPlane ? naturalZoom() : Math.floor(fit) || fit;
    this.limits = [Math.min(least, 1), Math.max(MAX_ZOOM * naturalZoom(), this.zoom)];
    [slider.min, slider.max] = this.limits.map((zoom) => `${Math.log2(zoom)}`);
    this.centre = (isPlane ? windowSize().map((side) => side / this.zoom) : sides).map(
      (n) => n / 2,
    );
    this.zoomBy(1);
    slider.oninput = () => this.zoomBy(2 ** Number(slider.value) / this.zoom);
    followGestures(canvas, isActive, {
      drag: (by) => this.panBy(by.map((pixels) => -pixels)),
      spread: (factor, around) => this.zoomBy(factor, around),
    });
    followKeys((key) => {
      if (!isActive()) return false;
      if (key in ARROWS) this.panBy(ARROWS[key].map((step) => step * KEY_STEP * devicePixelRatio));
      if (key in ZOOM_KEYS) this.zoomBy(ZOOM_KEYS[key]);
      return key in ARROWS || key in ZOOM_KEYS;
    });
  }

  /** Returns the view, whose corner lies on a whole pixel so that no texels are mixed. @returns {View} */
  view() {
    const { zoom, centre } = this;
    const corner = windowSize().map(
      (side, axis) => Math.round(centre[axis] * zoom - side / 2) / zoom,
    );
    return { corner, size: windowSize().map((side) => side / zoom), zoom };
  }

  /** @param {number[]} pixels */
  panBy(pixels) {
    this.centre = this.bounds.map(([low, high], axis) =>
      within(this.centre[axis] + pixels[axis] / this.zoom, low, high),
    );
  }

  /** The texel under `fixed`, a place in the window, stays there. @param {number} factor */
  zoomBy(factor, fixed = windowSize().map((side) => side / 2)) {
    const [before, wanted] = [
      this.zoom,
      within(this.zoom * factor, this.limits[0], this.limits[1]),
    ];
    // Steps that should end on a whole zoom miss it by their rounding.
    this.zoom = Math.abs(wanted / Math.round(wanted) - 1) < 1e-6 ? Math.round(wanted) : wanted;
    this.panBy(
      fixed.map((place, axis) => (place - windowSize()[axis] / 2) * (this.zoom / before - 1)),
    );
    this.slider.value = `${Math.log2(this.zoom)}`;
    this.label.textContent = `${Math.round(100 * this.zoom)}%`;
  }
}

/** @param {number} value @param {number} low @param {number} high */
export function within(value, low, high) {
  return Math.min(Math.max(value, low), high);
}
