// Encodes raw RGBA with Basis Universal 2.5 and decodes it again, for scripts/pictures.py.
//
//     node basis.mjs PACKAGE FORMAT QUALITY EFFORT WIDTH HEIGHT OUTPUT.ktx2 < in.rgba > out.rgba
//
// PACKAGE is the folder of npm's ktx2-encoder, which carries Basis's own WebAssembly build.
import fs from "node:fs";
import path from "node:path";
import { pathToFileURL } from "node:url";

const [folder, format, ...rest] = process.argv.slice(2);
const [quality, effort, width, height] = rest.map(Number);
const script = path.resolve(folder, "dist/basis/basis_encoder.js");
const wasmBinary = fs.readFileSync(script.replace(/js$/, "wasm"));
const basis = await (await import(pathToFileURL(script))).default({ wasmBinary, print() {} });
basis.initializeBasis();

const encoder = new basis.BasisEncoder();
const RAW_RGBA = 0;
encoder.setSliceSourceImage(0, fs.readFileSync(0), width, height, RAW_RGBA);
encoder.setFormatModeAndQualityEffort(basis.basis_tex_format[format].value, quality, effort, true);
encoder.setCreateKTX2File(true);
encoder.setKTX2UASTCSupercompression(true);
// Linear weights serve PSNR in RGB, and arithmetic coding gives the smallest files.
encoder.setLinearPreset();
encoder.setXUASTCLDRSyntax(basis.xuastc_ldr_syntax.cFullArith.value);
const room = new Uint8Array(8 * width * height);
const file = room.subarray(0, encoder.encode(room));
fs.writeFileSync(rest.at(-1), file);

const reader = new basis.KTX2File(file);
const pixels = new Uint8Array(4 * width * height);
const RGBA = basis.transcoder_texture_format.cTFRGBA32.value;
if (!reader.startTranscoding() || !reader.transcodeImage(pixels, 0, 0, 0, RGBA, 0, -1, -1))
  throw new Error("the file does not decode");
process.stdout.write(pixels);
