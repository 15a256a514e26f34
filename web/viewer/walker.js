// Tracks the eye above the ground, as the pointer, the fingers, the wheel and the keys move it.
import { MAX_COORDINATE, within } from "./camera.js";
import { followGestures, followKeys } from "./gestures.js";

/** @typedef {{place: number[], height: number, heading: number, pitch: number}} Eye In texels and radians. */

// Radians that a drag of one pixel of the page turns the eye.
const TURN_PER_PIXEL = 0.003;
// How far such a drag by two fingers walks, in heights of the eye.
const HEIGHTS_PER_PIXEL = 0.01;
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
// Radians above the horizon.
const MAX_PITCH = 0.3;
/** @type {Record<string, number[]>} Forward, to the right, turning, and doublings of the height. */
const KEYS = {
  ArrowUp: [1, 0, 0, 0],
  ArrowDown: [-1, 0, 0, 0],
  ArrowLeft: [0, 0, -1, 0],
  ArrowRight: [0, 0, 1, 0],
  KeyW: [1, 0, 0, 0],
  KeyS: [-1, 0, 0, 0],
  KeyA: [0, -1, 0, 0],
  KeyD: [0, 1, 0, 0],
  KeyE: [0, 0, 0, 1],
  KeyQ: [0, 0, 0, -1],
};
const HELP =
  "Drag to look round. Walk with the arrows, WASD or two fingers. Rise with E and Q, the wheel or a pinch.";
/** The key that each button stands for while it is held. */
const BUTTONS = { Walk: "KeyW", Back: "KeyS", Rise: "KeyE", Sink: "KeyQ" };

export class Walker {
  /** @type {Set<string>} */
  held = new Set();
  time = 0;

  /**
   * @param {HTMLCanvasElement} canvas @param {number} side Of the picture.
   * @param {HTMLElement} panel Gets the buttons and the help. @param {() => boolean} isActive
   */
  constructor(canvas, side, panel, isActive) {
    this.side = side;
    /** @type {Eye} */
    const eye = (this.eye = { place: [0, 0], height: 1.5 * side, heading: 0.3, pitch: -0.42 });
    followKeys((_, code) => isActive() && code in KEYS && !!this.held.add(code));
    addEventListener("keyup", ({ code }) => this.held.delete(code));
    addEventListener("blur", () => this.held.clear());
    followGestures(canvas, isActive, {
      drag: (by, fingers) => {
        const [across, down] = by.map((pixels) => pixels / devicePixelRatio);
        if (fingers > 1) return this.walk(HEIGHTS_PER_PIXEL * down, -HEIGHTS_PER_PIXEL * across);
        eye.heading -= TURN_PER_PIXEL * across;
        eye.pitch = within(eye.pitch + TURN_PER_PIXEL * down, -Math.PI / 2, MAX_PITCH);
      },
      spread: (factor) => this.rise(1 / factor),
    });
    for (const [textContent, code] of Object.entries(BUTTONS)) {
      const button = Object.assign(document.createElement("button"), {
        type: "button",
        textContent,
      });
      button.onpointerdown = () => this.held.add(code);
      button.onpointerup =
        button.onpointerleave =
        button.onpointercancel =
          () => this.held.delete(code);
      button.oncontextmenu = (event) => event.preventDefault();
      panel.append(button);
    }
    panel.append(Object.assign(document.createElement("small"), { textContent: HELP }));
  }

  /** Both are in heights of the eye. @param {number} forward @param {number} right */
  walk(forward, right) {
    const { eye } = this;
    const [sine, cosine] = [Math.sin(eye.heading), Math.cos(eye.heading)];
    const step = [forward * sine + right * cosine, right * sine - forward * cosine];
    eye.place = eye.place.map((value, axis) =>
      within(value + eye.height * step[axis], -MAX_COORDINATE, MAX_COORDINATE),
    );
  }

  /** @param {number} factor */
  rise(factor) {
    this.eye.height = within(this.eye.height * factor, LOWEST * this.side, HIGHEST * this.side);
  }

  /** @param {number} time In milliseconds. */
  at(time) {
    const seconds = Math.min((time - this.time) / 1000, MAX_STEP);
    this.time = time;
    for (const [forward, right, turn, doublings] of [...this.held].map((code) => KEYS[code])) {
      this.walk(HEIGHTS_PER_SECOND * seconds * forward, HEIGHTS_PER_SECOND * seconds * right);
      this.eye.heading += TURN_PER_SECOND * turn * seconds;
      this.rise(2 ** (doublings * seconds));
    }
    return this.eye;
  }
}
