// Notices when a property of a three.js object is set.

/** Calls `onWrite` after each write. @param {any} object @param {string} key @param {() => void} onWrite */
export function watch(object, key, onWrite) {
  let value = object[key];
  Object.defineProperty(object, key, {
    get: () => value,
    set(next) {
      value = next;
      onWrite();
    },
  });
}

/** Ends the watching. @param {any} object @param {string} key @param {unknown} value */
export const setPlainly = (object, key, value) =>
  Object.defineProperty(object, key, { value, writable: true });
