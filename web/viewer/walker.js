// Tracks the eye above the ground, as the pointer, the wheel and the keys move it.

/** @typedef {{place: number[], height: number, heading: number, pitch: number}} Eye In texels and radians. */

// Texels. The plane's coordinates end at 2^30, and the view needs room within that.
const MAX_COORDINATE = 2 ** 30 - 2 ** 18;
// Radians that a drag of one pixel turns the eye.
const TURN_PER_PIXEL = 0.003;
// Units of the wheel that double the eye's height.
const WHEEL_DOUBLING = 400;
// The walking speed, so that it feels the same from any height.
const HEIGHTS_PER_SECOND = 2;
// Radians, while a key turns the eye.
const TURN_PER_SECOND = 1.2;
// Seconds. A longer pause between frames must not make the eye jump.
const MAX_STEP = 0.1;
// The eye's height, in sides of the picture.
const LOWEST = 0.05;
// In the same unit.
const HIGHEST = 20;
/** @type {Record<string, number[]>} Forward, to the right, and turning. */
const KEYS = {
  ArrowUp: [1, 0, 0],
  ArrowDown: [-1, 0, 0],
  ArrowLeft: [0, 0, -1],
  ArrowRight: [0, 0, 1],
  KeyW: [1, 0, 0],
  KeyS: [-1, 0, 0],
  KeyA: [0, -1, 0],
  KeyD: [0, 1, 0],
};

/** @param {number} value @param {number} low @param {number} high */
const within = (value, low, high) => Math.min(Math.max(value, low), high);

export class Walker {
  /** @type {Set<string>} */
  held = new Set();
  time = 0;

  /** @param {HTMLCanvasElement} canvas @param {number} side Of the picture. @param {() => boolean} isActive */
  constructor(canvas, side, isActive) {
    /** @type {Eye} */
    const eye = (this.eye = { place: [0, 0], height: 1.5 * side, heading: 0.3, pitch: -0.42 });
    canvas.addEventListener(
      "keydown",
      ({ code }) => isActive() && code in KEYS && this.held.add(code),
    );
    addEventListener("keyup", ({ code }) => this.held.delete(code));
    canvas.addEventListener("blur", () => this.held.clear());
    canvas.addEventListener("pointermove", ({ buttons, movementX, movementY }) => {
      if (!isActive() || !buttons) return;
      eye.heading -= TURN_PER_PIXEL * movementX;
      eye.pitch = within(eye.pitch + TURN_PER_PIXEL * movementY, -Math.PI / 2, 0.3);
    });
    canvas.addEventListener("wheel", ({ deltaY }) => {
      const height = eye.height * 2 ** (deltaY / WHEEL_DOUBLING);
      if (isActive()) eye.height = within(height, LOWEST * side, HIGHEST * side);
    });
  }

  /** @param {number} time In milliseconds. */
  at(time) {
    const [eye, seconds] = [this.eye, Math.min((time - this.time) / 1000, MAX_STEP)];
    this.time = time;
    for (const [forward, right, turn] of [...this.held].map((code) => KEYS[code])) {
      const [sine, cosine] = [Math.sin(eye.heading), Math.cos(eye.heading)];
      const step = [forward * sine + right * cosine, right * sine - forward * cosine];
      const length = HEIGHTS_PER_SECOND * eye.height * seconds;
      eye.place = eye.place.map((value, axis) =>
        within(value + length * step[axis], -MAX_COORDINATE, MAX_COORDINATE),
      );
      eye.heading += TURN_PER_SECOND * turn * seconds;
    }
    return eye;
  }
}
