/** Calls `onWrite` after each write. @param {any} object @param {string} key @param {() => void} onWrite */
export declare function watch(object: any, key: string, onWrite: () => void): void;
/** Ends the watching. @param {any} object @param {string} key @param {unknown} value */
export declare const setPlainly: (object: any, key: string, value: unknown) => any;
