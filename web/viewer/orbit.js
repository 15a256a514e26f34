// Turns, pans and zooms a camera round a model.
import { followGestures, followKeys, windowSize } from "./gestures.js";

// The camera's distance, in radii of the model. Zooming narrows its lens, so it never goes inside.
const DISTANCE = 4;
// Radians for a drag across the window, and for a key.
const DRAG_TURN = 4;
const KEY_TURN = 0.15;
const KEY_ZOOM = 1.25;
const MIN_ZOOM = 0.02;
const MAX_ZOOM = 200;
// Pixels that the whole model spans at a --zoom of 1.
const WHOLE_VIEW = 1024;
/** @type {Record<string, number[]>} */
const ARROWS = { ArrowLeft: [-1, 0], ArrowRight: [1, 0], ArrowUp: [0, -1], ArrowDown: [0, 1] };
/** @type {Record<string, number>} */
const ZOOM_KEYS = { "+": KEY_ZOOM, "=": KEY_ZOOM, "-": 1 / KEY_ZOOM };

export class Orbit {
  yaw = 0;
  pitch = 0;
  // At 1, the model spans the window's shorter side.
  zoom = 1;
  // In pixels, of the model's centre from the window's.
  shift = [0, 0];

  /** @param {HTMLElement} surface @param {() => void} onMove */
  constructor(surface, onMove) {
    let isShiftHeld = false;
    surface.addEventListener("pointermove", ({ shiftKey }) => (isShiftHeld = shiftKey));
    followGestures(surface, () => true, {
      drag: (by, fingers) => {
        const turn = DRAG_TURN / Math.min(...windowSize()) / Math.max(this.zoom, 1);
        if (fingers > 1 || isShiftHeld) this.shift = this.shift.map((at, axis) => at + by[axis]);
        else this.turn(by, turn);
        onMove();
      },
      spread: (factor, around) => {
        this.zoomBy(factor, around);
        onMove();
      },
    });
    followKeys((key) => {
      if (key in ARROWS) this.turn(ARROWS[key], KEY_TURN);
      if (key in ZOOM_KEYS)
        this.zoomBy(
          ZOOM_KEYS[key],
          windowSize().map((side) => side / 2),
        );
      onMove();
      return key in ARROWS || key in ZOOM_KEYS;
    });
    this.reset();
  }

  reset() {
    Object.assign(this, { yaw: -0.5, pitch: 0.3, zoom: 0.9, shift: [0, 0] });
  }

  /** @param {number[]} by @param {number} radians For each unit. */
  turn([across, down], radians) {
    this.yaw += across * radians;
    this.pitch = Math.min(Math.max(this.pitch + down * radians, -Math.PI / 2), Math.PI / 2);
  }

  /** @param {number} factor @param {number[]} around The place in the window that stays still. */
  zoomBy(factor, around) {
    const zoom = Math.min(Math.max(this.zoom * factor, MIN_ZOOM), MAX_ZOOM);
    this.shift = windowSize().map((side, axis) => {
      const still = around[axis] - side / 2;
      return still + ((this.shift[axis] - still) * zoom) / this.zoom;
    });
    this.zoom = zoom;
  }

  /** Returns the zoom as the command line counts it. */
  flagZoom() {
    return (this.zoom * Math.min(...windowSize())) / WHOLE_VIEW;
  }

  /** Returns the matrix from the world to the camera. @param {number[]} centre @param {number} radius */
  view([x, y, z], radius) {
    const degrees = 180 / Math.PI;
    return new DOMMatrix()
      .translate(0, 0, -DISTANCE)
      .rotate(this.pitch * degrees, 0, 0)
      .rotate(0, this.yaw * degrees, 0)
      .scale3d(1 / radius)
      .translate(-x, -y, -z)
      .toFloat32Array();
  }

  /** Returns the lens: its scale across and up, and then its shift. */
  lens() {
    const [width, height] = windowSize();
    const scale = DISTANCE * this.zoom * Math.min(width, height);
    return [
      scale / width,
      scale / height,
      (2 * this.shift[0]) / width,
      (-2 * this.shift[1]) / height,
    ];
  }
}
