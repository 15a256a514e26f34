/** Gives a texture the texels of another. What its user has set stays. @param {any} texture @param {any} ready */
export declare function takeTexels(texture: any, ready: any): void;
/**
 * Resolves to whichever is built first. If that is from the preview, it gets the whole file's texels
 * later, and the promise `sharpened` of the result says when.
 * @template {object} T
 * @param {Promise<T | null>} early @param {Promise<T>} whole
 * @returns {Promise<T>}
 */
export declare function firstOf<T extends object>(early: Promise<T | null>, whole: Promise<T>): Promise<T>;
