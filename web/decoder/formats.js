// Describes each GPU block format once, for the decoder and for three.js.

// Texels.
export const BLOCK_SIDE = 4;

/**
 * Lists the formats in the order of txc_blocks. `glFormat` is OpenGL's number for the linear
 * variant, which is three.js's too.
 */
export const BLOCK_FORMATS = {
  bc1: { glFormat: 0x83f0 },
  bc4: { glFormat: 0x8dbb },
  bc5: { glFormat: 0x8dbd },
  bc7: { glFormat: 0x8e8c },
  astc: { glFormat: 0x93b0 },
  "eac-rg11": { glFormat: 0x9272 },
};
