/* global THREE, TxcLoader, models, renderer, picture, pngMaterials, square */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import validator from "gltf-validator";
import {
  golden,
  made,
  openBrowser,
  psnr,
  openScene,
  pixels,
  WALL,
  ROOT,
  run,
  serve,
  texcodec,
  WEB,
} from "../support/helpers.js";
import { writeSquareModel } from "../support/square-model.js";

const SHIP = path.join(ROOT, "../shared/ship");
const address = await serve({ web: WEB, golden: path.join(ROOT, "tests/golden/2"), ship: SHIP });
const page = await openScene(await openBrowser(), address);

test("a texture looks like its PNG, and has its colour space, wrapping and mipmaps", async () => {
  texcodec("decode", golden("2/picture"), "-o", "a.png");
  const found = await page.evaluate(async () => {
    const plain = await new THREE.TextureLoader().loadAsync("/made/a.png");
    plain.colorSpace = THREE.SRGBColorSpace;
    const [ours, tile, height] = await Promise.all(
      ["picture", "sample", "picture-floats"].map((n) =>
        new TxcLoader().loadAsync(`/golden/${n}.txc`),
      ),
    );
    return {
      views: [plain, ours, height].map((map) => square(new THREE.MeshBasicMaterial({ map }))),
      repeats: [ours, tile].map((texture) => texture.wrapS === THREE.RepeatWrapping),
      spaces: [ours.colorSpace, height.colorSpace],
      mipmaps: ours.generateMipmaps && ours.minFilter === THREE.LinearMipmapLinearFilter,
    };
  });
  assert.ok(psnr(pixels(found.views[0]), pixels(found.views[1])) > 50);
  assert.ok(pixels(found.views[2]).filter((value) => value === 255).length > 256 * 256 * 2);
  assert.deepEqual(
    [found.repeats, found.spaces, found.mipmaps],
    [[false, true], ["srgb", ""], true],
  );
});

test("a material looks like one built from its PNGs", async () => {
  texcodec("encode", "--material", WALL, "-o", "wall.txc", "--effort", 1);
  texcodec("decode", "wall.txc", "-o", "wall");
  const views = await page.evaluate(async () => {
    const plain = await pngMaterials("/made/wall/");
    const ours = await new TxcLoader().loadMaterialAsync("/made/wall.txc");
    return [ours.clone(), ...plain].map((material) => square(material));
  });
  const [ours, plain, flat] = views.map(pixels);
  assert.ok(psnr(ours, plain) > 50 && psnr(ours, flat) < 40);
});

/** Writes a file from flat maps. `maps` is the Python text of a dict of their values. */
function flatMaps(name, maps, options = "") {
  const pictures = `{n: np.full((8, 8, len(v)), v, v.dtype) for n, v in ${maps}.items()}`;
  const encoded = `texcodec.encode(${pictures}, quality=100, ${options})`;
  run("python", "-c", `import numpy as np, texcodec; open("${name}", "wb").write(${encoded})`);
}

/** The texel that three.js will read for each of these slots and channels. */
const texelsOf = (name, slots) =>
  page.evaluate(
    async ([file, wanted]) => {
      const material = await new TxcLoader().loadMaterialAsync(`/made/${file}`);
      return Object.entries(wanted).map(([slot, channel]) => material[slot].image.data[channel]);
    },
    [name, slots],
  );

test("a material's maps go by what the file says that they hold", async () => {
  const slots = { map: 0, roughnessMap: 1 };
  const [colour, forty] = ["np.uint8([200, 90, 20])", "np.uint8([40])"];
  flatMaps(
    "a.txc",
    `{"smooth_a": np.uint8([9] * 3), "smooth_diff": ${colour}, "smooth_rough": ${forty}}`,
  );
  assert.deepEqual(await texelsOf("a.txc", slots), [200, 40]);
  flatMaps("b.txc", `{"AlbedoSmoothness": np.uint8([200, 90, 20, 40])}`);
  assert.deepEqual(await texelsOf("b.txc", slots), [200, 215]);
  flatMaps("c.txc", `{"a": ${colour}}`, `holds={"a": "roughness,metalness,occlusion"}`);
  assert.deepEqual(
    await texelsOf("c.txc", { roughnessMap: 1, metalnessMap: 2, aoMap: 0 }),
    [200, 90, 20],
  );
});

test("floats reach the material as their values", async () => {
  flatMaps("d.txc", `{"glow": np.float32([3, 0.5, -0.25])}`, `role={"glow": "emission"}`);
  assert.ok(Math.abs((await texelsOf("d.txc", { emissiveMap: 0 }))[0] - 3) < 0.001);
});

test("a damaged file rejects", async () => {
  fs.writeFileSync(made("cut.txc"), fs.readFileSync(golden("2/picture")).subarray(0, 99));
  const code = await page.evaluate(() =>
    new TxcLoader().loadAsync("/made/cut.txc").catch((e) => e.code),
  );
  assert.equal(code, "truncated");
});

async function checkModel(file, url, side) {
  texcodec("gltf", file, "-o", "small.glb");
  texcodec("gltf", "small.glb", "-o", "plain.glb", "--plain");
  for (const name of ["small.glb", "plain.glb"]) {
    const { issues } = await validator.validateBytes(new Uint8Array(fs.readFileSync(made(name))));
    assert.deepEqual(
      issues.messages.filter((message) => message.severity === 0),
      [],
    );
  }
  const views = [];
  for (const each of [url, "/made/small.glb", "/made/plain.glb"])
    views.push(
      await page.evaluate(
        async ([at, size]) => picture((await models.loadAsync(at)).scene, size),
        [each, side],
      ),
    );
  const [original, small, plain] = views.map(pixels);
  assert.ok(new Set(original).size > 100, "the model is seen");
  assert.ok(psnr(small, plain) > 50, `${psnr(small, plain)}`);
  assert.ok(psnr(small, original) > 32, `${psnr(small, original)}`);
  const inBlocks = await page.evaluate(async (size) => {
    new TxcLoader().detectSupport(renderer);
    const { scene } = await models.loadAsync("/made/small.glb");
    // The plugin follows the loader that was set up last.
    new TxcLoader().setMaxSize(Infinity);
    return picture(scene, size);
  }, side);
  assert.ok(psnr(pixels(inBlocks), original) > 31, `${psnr(pixels(inBlocks), original)}`);
}

test("a coded model is valid, and renders like its source", async () => {
  writeSquareModel();
  await checkModel("square.gltf", "/made/square.gltf", 256);
});

const skip = !fs.existsSync(SHIP) && "the measuring data is not beside the checkout";
test("so does a real one", { skip }, () =>
  checkModel(path.join(SHIP, "dutch_ship_medium_1k.gltf"), "/ship/dutch_ship_medium_1k.gltf", 768),
);
