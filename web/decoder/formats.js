// Describes each GPU block format once, for the decoder and for three.js.

/**
 * Lists the formats in the order of txc_blocks. `glFormat` is OpenGL's number for the linear
 * variant, which is three.js's too. `dropsZ` marks those from which a shader must work out a
 * normal's Z.
 */
export const BLOCK_FORMATS = {
  bc1: { glFormat: 0x83f0, dropsZ: false },
  bc4: { glFormat: 0x8dbb, dropsZ: false },
  bc5: { glFormat: 0x8dbd, dropsZ: true },
  bc7: { glFormat: 0x8e8c, dropsZ: false },
  astc: { glFormat: 0x93b0, dropsZ: false },
  "eac-rg11": { glFormat: 0x9272, dropsZ: true },
};
