// The KTX2 files of `texcodec decode`, as a reader that is not ours sees them.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import * as ktx from "ktx-parse";
import { golden, made, texcodec } from "../support/helpers.js";

for (const [gpu, format, model, size, isSrgb, side = 4] of [
  ["bc7", ktx.VK_FORMAT_BC7_SRGB_BLOCK, 134, 16, true],
  ["bc5", ktx.VK_FORMAT_BC5_UNORM_BLOCK, 132, 16, false],
  ["bc4", ktx.VK_FORMAT_BC4_UNORM_BLOCK, 131, 8, false],
  ["bc1", ktx.VK_FORMAT_BC1_RGBA_SRGB_BLOCK, 128, 8, true],
  ["astc", ktx.VK_FORMAT_ASTC_4x4_SRGB_BLOCK, ktx.KHR_DF_MODEL_ASTC, 16, true],
  ["eac-rg11", 155, 161, 16, false],
  ["astc-6x6", ktx.VK_FORMAT_ASTC_6x6_SRGB_BLOCK, ktx.KHR_DF_MODEL_ASTC, 16, true, 6],
  ["astc-8x8", ktx.VK_FORMAT_ASTC_8x8_SRGB_BLOCK, ktx.KHR_DF_MODEL_ASTC, 16, true, 8],
])
  test(`a ${gpu} file has its format and all its levels`, () => {
    texcodec("decode", golden("2/picture"), "-o", "a.ktx2", "--gpu", gpu, "--mipmaps");
    const file = ktx.read(new Uint8Array(fs.readFileSync(made("a.ktx2"))));
    const [described] = file.dataFormatDescriptor;
    assert.deepEqual([file.vkFormat, file.pixelWidth, file.pixelHeight], [format, 112, 100]);
    assert.deepEqual([described.colorModel, described.bytesPlane[0]], [model, size]);
    assert.equal(described.transferFunction === ktx.KHR_DF_TRANSFER_SRGB, isSrgb);
    const blocks = [0, 1, 2, 3, 4, 5, 6].map(
      (n) => Math.ceil((112 >> n) / side) * Math.ceil((100 >> n) / side),
    );
    assert.deepEqual(
      file.levels.map((level) => level.levelData.length / size),
      blocks,
    );
    assert.ok(file.levels.every((level) => level.levelData.byteOffset % size === 0));
  });
