/** @type {string} */
export declare const ENDLESS_GLSL: string;
/** @type {string} */
export declare const TERRAIN_GLSL: string;
/** @type {string} */
export declare const ENDLESS_WGSL: string;
/** @type {string} */
export declare const TERRAIN_WGSL: string;
