/** @param {any} renderer */
export declare const deviceOfRenderer: (renderer: any) => import("../engine/device.js").Device;
