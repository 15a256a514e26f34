// Writes a PNG. A canvas would cut 16 bits to 8, and lose the colour under clear texels.

const SIGNATURE = new Uint8Array([0x89, 0x50, 0x4e, 0x47, 0x0d, 0x0a, 0x1a, 0x0a]);
const COLOUR_TYPES = [0, 4, 2, 6];
const CRC_TABLE = Uint32Array.from({ length: 256 }, (_, crc) => {
  for (let bit = 0; bit < 8; bit++) crc = (crc >>> 1) ^ (crc & 1 ? 0xedb88320 : 0);
  return crc;
});

/** @param {number} value */
const bigEndian = (value) => new Uint8Array([value >>> 24, value >>> 16, value >>> 8, value]);

/** @param {string} kind @param {Uint8Array<ArrayBuffer>} body */
function chunk(kind, body) {
  const name = new TextEncoder().encode(kind);
  let crc = -1;
  for (const part of [name, body])
    for (const byte of part) crc = (crc >>> 8) ^ CRC_TABLE[(crc ^ byte) & 255];
  return [bigEndian(body.length), name, body, bigEndian(~crc)];
}

/** @param {import("../gpu/texels.js").Uncompressed} map With the file's own samples. */
export async function pngOf({ width, height, channels, depth, pixels }) {
  const [count, size] = [width * channels, depth / 8];
  // Each row starts with a zero, for "no filter".
  const rows = new DataView(new ArrayBuffer(height * (1 + count * size)));
  pixels.forEach((sample, i) => {
    const at = i * size + Math.floor(i / count) + 1;
    if (size === 1) rows.setUint8(at, sample);
    else rows.setUint16(at, sample);
  });
  const stream = new Blob([rows]).stream().pipeThrough(new CompressionStream("deflate"));
  const header = [
    ...bigEndian(width),
    ...bigEndian(height),
    depth,
    COLOUR_TYPES[channels - 1],
    0,
    0,
    0,
  ];
  const chunks = [
    chunk("IHDR", new Uint8Array(header)),
    chunk("IDAT", new Uint8Array(await new Response(stream).arrayBuffer())),
    chunk("IEND", new Uint8Array()),
  ];
  return new Blob([SIGNATURE, ...chunks.flat()], { type: "image/png" });
}
