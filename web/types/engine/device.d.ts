export type Device = {
    maxSize: number;
    /**
     * Floats are given as half floats.
     */
    wantsHalves: boolean;
    formats?: import("../gpu/texels.js").Formats;
};
export type Abilities = {
    /**
     * Its shaders can work out a normal's Z from two channels.
     */
    rebuildsZ?: boolean;
    /**
     * It takes blocks that have one channel.
     */
    takesRedAlone?: boolean;
};
export type WebGpu = {
    features: {
        has(name: string): boolean;
    };
    limits: {
        maxTextureDimension2D: number;
    };
};
export type WebGl = {
    getExtension(name: string): unknown;
    getParameter(name: number): any;
};
/**
 * Returns the limits and formats of a WebGL 2 context or a WebGPU device. The BC formats go first,
 * since desktop drivers may offer the others and expand them in software.
 * @param {WebGpu | WebGl} gpu @param {Abilities} [abilities]
 * @returns {Device}
 */
export declare function deviceOf(gpu: WebGpu | WebGl, { rebuildsZ, takesRedAlone }?: Abilities): Device;
/** Returns what suits both WebGL and WebGPU, when no device has been named. @returns {Device} */
export declare function anyDevice(): Device;
