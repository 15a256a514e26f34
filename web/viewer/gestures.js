// Turns the pointer, the fingers, the wheel and the keys into the moves of a view.

/**
 * @typedef {object} Moves Places and distances are in the screen's own pixels.
 * @property {(by: number[], fingers: number) => void} drag
 * @property {(factor: number, around: number[]) => void} spread By two fingers, or by the wheel.
 */

// Units of the wheel that double a size.
const WHEEL_DOUBLING = 400;

/** @param {MouseEvent} event */
const placeOf = ({ clientX, clientY }) => [clientX * devicePixelRatio, clientY * devicePixelRatio];
/** It is at least 1. @param {number[]} a @param {number[]} b */
const distance = (a, b) => Math.max(Math.hypot(a[0] - b[0], a[1] - b[1]), 1);

/** Returns the window's size in the screen's own pixels. */
export const windowSize = () =>
  [innerWidth, innerHeight].map((side) => Math.round(side * devicePixelRatio));

/** @param {HTMLElement} surface @param {() => boolean} isActive @param {Moves} moves */
export function followGestures(surface, isActive, { drag, spread }) {
  /** @type {Map<number, number[]>} Where each pointer that is down was last. */
  const held = new Map();
  surface.addEventListener("pointerdown", (event) => {
    surface.setPointerCapture(event.pointerId);
    held.set(event.pointerId, placeOf(event));
  });
  for (const end of ["pointerup", "pointercancel", "lostpointercapture"])
    surface.addEventListener(end, (/** @type {any} */ { pointerId }) => held.delete(pointerId));
  surface.addEventListener("pointermove", (event) => {
    const [last, now] = [held.get(event.pointerId), placeOf(event)];
    if (!last) return;
    const other = [...held.values()].find((place) => place !== last);
    held.set(event.pointerId, now);
    if (!isActive()) return;
    drag(
      now.map((at, axis) => (at - last[axis]) / held.size),
      held.size,
    );
    if (other)
      spread(
        distance(now, other) / distance(last, other),
        now.map((at, axis) => (at + other[axis]) / 2),
      );
  });
  surface.addEventListener("wheel", (event) => {
    event.preventDefault();
    if (isActive()) spread(2 ** (-event.deltaY / WHEEL_DOUBLING), placeOf(event));
  });
}

/**
 * Hands on each key that is neither a shortcut of the browser nor meant for the control in focus.
 * @param {(key: string, code: string) => boolean} take Gets letters in lower case, and says whether it used the key.
 */
export function followKeys(take) {
  addEventListener("keydown", (event) => {
    const { key, code, ctrlKey, altKey, metaKey } = event;
    const type = /** @type {HTMLInputElement} */ (event.target).type;
    // Windows reports AltGr as Ctrl and Alt together.
    const isShortcut = metaKey || (ctrlKey && !altKey && !event.getModifierState("AltGraph"));
    const isForControl = type === "text" || (/^Arrow/.test(key) && /range|select/.test(type));
    if (!isShortcut && !isForControl && take(key.length === 1 ? key.toLowerCase() : key, code))
      event.preventDefault();
  });
}
