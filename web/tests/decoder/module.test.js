import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { gzipSync } from "node:zlib";
import { buildSync } from "esbuild";
import { read as readKtx } from "ktx-parse";
import { decode, decodeBlocks, readHeader, toRgba, TxcError } from "../../texcodec.js";
import { golden, made, readPng, ROOT, run, texcodec, WEB } from "../support/helpers.js";
import { python } from "../support/helpers.js";

const bytes = (name) => fs.readFileSync(golden(name));
const UNPACK = `import numpy, pathlib, sys
for path in pathlib.Path(sys.argv[1]).glob("*.npz"):
    numpy.load(path)["pixels"].astype("<u2").tofile(path.stem)`;

test("every golden file that the C library reads is within one code value", async () => {
  const folder = path.join(ROOT, "tests/golden/2");
  run("python", "-c", UNPACK, folder);
  const names = fs.readdirSync(folder).filter((name) => /^(?!.*columns).*\.txc$/.test(name));
  assert.ok(names.length > 15);
  for (const name of names.map((file) => path.parse(file).name)) {
    const wanted = new Uint16Array(new Uint8Array(fs.readFileSync(made(name))).buffer);
    const maps = await decode(bytes(`2/${name}`));
    const count = maps.reduce((sum, map) => sum + map.channels, 0);
    assert.equal(wanted.length, maps[0].width * maps[0].height * count);
    let first = 0;
    for (const { pixels, width, channels } of maps) {
      // The golden pixels repeat those of smaller maps.
      const scale = maps[0].width / width;
      pixels.forEach((value, i) => {
        const texel = Math.floor(i / channels);
        const place = scale * (Math.floor(texel / width) * maps[0].width + (texel % width));
        assert.ok(Math.abs(value - wanted[place * count + first + (i % channels)]) <= 1, name);
      });
      first += channels;
    }
  }
});

test("windows, sizes, seeds and grain are Python's", async () => {
  for (const [name, options, flags] of [
    ["2/sample", { window: [1e9, -7e4, 50, 31] }, ["--window", "1000000000,-70000,50x31"]],
    ["2/sample", { size: [37, 53], seed: 2n ** 63n }, ["--size", "37x53", "--seed", 2n ** 63n]],
    ["2/picture", { grain: 0.25, seed: 3 }, ["--grain", 0.25, "--seed", 3]],
  ]) {
    const wanted = readPng(texcodec("decode", golden(name), "-o", "-", ...flags)).data;
    const [picture] = await decode(bytes(name), options);
    assert.ok(toRgba(picture).every((value, i) => Math.abs(value - wanted[i]) <= 1));
    assert.equal(4 * picture.width * picture.height, wanted.length);
  }
});

test("the header tells names, roles, ranges and tiling", async () => {
  const { maps, isPicture } = await readHeader(bytes("2/sample-material"));
  assert.deepEqual(
    maps.map((map) => `${map.name} ${map.role} ${map.depth}`),
    ["albedo colour 8", "normal normal 8", "höhe colour 16"],
  );
  assert.equal(isPicture, false);
  assert.equal((await readHeader(bytes("2/picture"))).tilesAcross, false);
  assert.equal((await readHeader(bytes("2/picture-tiling"))).tilesDown, true);
  const stated = JSON.parse(run("texcodec", "info", golden("2/picture-floats"), "--json"));
  assert.deepEqual(
    (await readHeader(bytes("2/picture-floats"))).maps[0].range,
    stated.maps[0].range,
  );
});

test("bad input rejects with a code and a message", async () => {
  const good = bytes("2/picture");
  for (const [file, options, code] of [
    [new ArrayBuffer(0), {}, "not-txc"],
    [good.subarray(0, 100), {}, "truncated"],
    [good.with(50, good[50] ^ 1), {}, "corrupt"],
    [bytes("lines"), {}, "unsupported"],
    [good, { maxPixels: 100 }, "over-limit"],
    [good, { size: [5, 5] }, "bad-argument"],
    [good, { window: [0.5, 0, 5, 5] }, "bad-argument"],
    [good, { seed: -1 }, "bad-argument"],
  ])
    await assert.rejects(
      decode(file, options),
      (error) => error instanceof TxcError && error.code === code && error.message.length > 5,
    );
});

test("blocks are those that Python writes", async () => {
  texcodec(
    "encode",
    path.join(ROOT, "images/sand.png"),
    "-o",
    "a.txc",
    "--lossless",
    "--effort",
    1,
  );
  const file = fs.readFileSync(made("a.txc"));
  for (const format of ["bc1", "bc4", "bc5", "bc7", "astc"]) {
    const flags = ["-o", "a.ktx2", "--gpu", format, "--fast", "--mipmaps", "--flip"];
    texcodec("decode", "a.txc", ...flags);
    const { levels } = readKtx(fs.readFileSync(made("a.ktx2")));
    const [{ mipmaps }] = await decodeBlocks(file, format, { flipY: true });
    assert.deepEqual(
      mipmaps.map(({ data }) => data.length),
      levels.map(({ levelData }) => levelData.length),
    );
    const same = mipmaps[0].data.filter((byte, i) => byte === levels[0].levelData[i]);
    assert.ok(same.length > 0.98 * mipmaps[0].data.length, format);
  }
  await assert.rejects(decodeBlocks(bytes("2/picture"), "png"), { code: "bad-argument" });
  await assert.rejects(decodeBlocks(bytes("2/picture-floats"), "bc4"), { code: "bad-argument" });
});

test("the bundled module and its WebAssembly take at most 110 kB gzipped", () => {
  const entryPoints = [path.join(WEB, "texcodec.js")];
  const [script] = buildSync({
    entryPoints,
    bundle: true,
    format: "esm",
    write: false,
  }).outputFiles;
  const parts = [script.contents, fs.readFileSync(path.join(WEB, "txc.wasm"))];
  const size = parts.reduce((sum, part) => sum + gzipSync(part).length, 0);
  assert.ok(size <= 110000, `${size}`);
});

test("the packed package installs, decodes and has types", () => {
  const name = `${run("npm", "pack", "--silent", WEB)}`.trim().split("\n").at(-1);
  fs.writeFileSync(made("package.json"), '{"type": "module"}');
  run("npm", "install", "--offline", "--no-audit", `./${name}`);
  const program = `import { decode } from "texcodec";
    const [{ width }] = await decode(new Uint8Array([${[...bytes("2/flat")]}]));
    console.log(width.toFixed(1));`;
  fs.writeFileSync(made("use.ts"), program);
  run(path.join(WEB, "node_modules/.bin/tsc"), "--strict", "--module", "nodenext", "use.ts");
  assert.equal(`${run("node", "use.js")}`, "5.0\n");
});

test("thin blades pass an alpha test as often under maxSize", async () => {
  python(`y, x = np.indices((128, 128)); blades = np.uint8(255 * ((x + y // 3) % 7 == 0))
open("blades.txc", "wb").write(texcodec.encode(np.dstack([blades, blades]), alpha="opacity"))`);
  const [{ pixels }] = await decode(fs.readFileSync(made("blades.txc")), { maxSize: 32 });
  const passing = pixels.filter((value, i) => i % 2 && value > 127).length / 32 ** 2;
  assert.ok(Math.abs(7 * passing - 1) < 0.25, `${passing}`);
});
