export declare const BLOCK_SIDE = 4;
/**
 * Lists the formats in the order of txc_blocks. `glFormat` is OpenGL's number for the linear
 * variant, which is three.js's too.
 */
export declare const BLOCK_FORMATS: {
    bc1: {
        glFormat: number;
    };
    bc4: {
        glFormat: number;
    };
    bc5: {
        glFormat: number;
    };
    bc7: {
        glFormat: number;
    };
    astc: {
        glFormat: number;
    };
    "eac-rg11": {
        glFormat: number;
    };
};
