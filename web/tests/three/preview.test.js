/* global TxcLoader, models, picture, renderer, square, unlit */
// Serves only the heads of files until a test lets the rest go, and looks at what is shown meanwhile.
import assert from "node:assert/strict";
import fs from "node:fs";
import http from "node:http";
import { after, test } from "node:test";
import { readPreview } from "../../texcodec.js";
import { golden, made, openBrowser, openScene, pixels, psnr } from "../support/helpers.js";
import { python, serve, texcodec, WALL, WEB } from "../support/helpers.js";
import { writeSquareModel } from "../support/square-model.js";

const HEAD = 4096;
const flags = ["--preview", "--quality", 95, "--effort", 1];
texcodec("encode", `${WALL}/albedo.png`, "-o", "albedo.txc", ...flags);
texcodec("encode", "--material", WALL, "-o", "wall.txc", "--form", "layout", ...flags);
writeSquareModel();
texcodec("gltf", "square.gltf", "-o", "square.glb", ...flags);

const held = [];
const release = () => held.splice(0).forEach((finish) => finish());
let isHolding = true;
const server = http.createServer((request, response) => {
  const file = fs.readFileSync(made(new URL(request.url, "http://a").pathname));
  response.writeHead(request.headers.range ? 206 : 200, { "access-control-allow-origin": "*" });
  response.write(file.subarray(0, HEAD));
  held.push(() => response.end(request.headers.range ? undefined : file.subarray(HEAD)));
  if (request.headers.range || !isHolding) held.pop()();
});
await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
after(() => server.close().closeAllConnections());
const page = await openScene(await openBrowser(), await serve({ web: WEB }));
await page.evaluate((path) => {
  window.loader = new TxcLoader().detectSupport(renderer).setPreviews(true).setPath(path);
}, `http://127.0.0.1:${server.address().port}/`);

/** Checks that the first picture is a blurred form of the last, and that the second is the last. */
function assertSharpens(...views) {
  const [blurred, sharp, wanted] = views.map(pixels);
  const scores = [psnr(blurred, wanted), psnr(sharp, wanted)];
  assert.ok(scores[0] > 17 && scores[0] < 35 && scores[1] > 45, `${scores}`);
}

test("the module finds a preview in the head, and says when there is none or too little", async () => {
  const file = fs.readFileSync(golden("2/picture-preview"));
  const preview = await readPreview(file.subarray(0, 400));
  assert.ok(file.includes(preview) && preview.length > 40);
  assert.equal(await readPreview(fs.readFileSync(golden("2/picture"))), null);
  await assert.rejects(readPreview(file.subarray(0, 40)), { code: "truncated" });
});

test("nine textures all show their previews before any has come, and then sharpen", async () => {
  const blurred = await page.evaluate(async () => {
    window.maps = [];
    const start = (n) =>
      new Promise((done) => window.maps.push(window.loader.load(`albedo.txc?${n}`, done)));
    window.loaded = Promise.all([...Array(9).keys()].map(start));
    while (!window.maps.every((map) => map.image.width)) await new Promise(requestAnimationFrame);
    return unlit(window.maps[8]);
  });
  isHolding = false;
  release();
  const later = await page.evaluate(async () => {
    await window.loaded;
    return [window.maps[8], await window.loader.loadAsync("albedo.txc")].map((map) => unlit(map));
  });
  assertSharpens(blurred, ...later);
});

for (const [method, words] of [
  ["loadMaterialAsync", ["wall.txc"]],
  ["loadEndlessAsync", ["wall.txc"]],
  ["loadTerrainAsync", [["wall.txc"]]],
])
  test(`${method} resolves with the preview, and sharpens in place`, async () => {
    isHolding = true;
    const blurred = await page.evaluate(
      async ([name, given]) => {
        const weights = new window.THREE.DataTexture(new Uint8Array([255, 0, 0, 0]), 1, 1);
        const settings = name === "loadTerrainAsync" ? [{ weights }] : [];
        window.load = () => window.loader[name](...given, ...settings);
        return square((window.material = await window.load()));
      },
      [method, words],
    );
    isHolding = false;
    release();
    const later = await page.evaluate(async () => {
      await window.material.sharpened;
      window.loader.setPreviews(false);
      const whole = await window.load();
      window.loader.setPreviews(true);
      return [window.material, whole].map((each) => square(each));
    });
    assertSharpens(blurred, ...later);
  });

test("after sharpening, a material is as if there had been no preview", async () => {
  python(`from PIL import Image
y, x = np.indices((250, 250))
colour = np.asarray(Image.open("${WALL}/albedo.png"))[:250, :250]
leaf = np.dstack([colour, np.uint8(255) * ((x + y) % 9 < 5)])
open("leaf.txc", "wb").write(texcodec.encode({"albedo": leaf}, preview=True, quality=95, effort=1))`);
  isHolding = true;
  await page.evaluate(async () => {
    window.material = await window.loader.loadMaterialAsync("leaf.txc");
    square(window.material);
  });
  isHolding = false;
  release();
  const [early, plain] = await page.evaluate(async () => {
    await window.material.sharpened;
    const whole = await window.loader.setPreviews(false).loadMaterialAsync("leaf.txc");
    window.loader.setPreviews(true);
    return [window.material, whole].map((material) => {
      const { transparent, alphaTest, map } = material;
      return [transparent, alphaTest, map.constructor.name, square(material), unlit(map.clone())];
    });
  });
  assert.deepEqual(plain.slice(0, 3), [false, 0.5, "DataTexture"]);
  assert.deepEqual(early, plain);
});

test("a model resolves with its previews, and sharpens", async () => {
  const views = await page.evaluate(async () => {
    const { scene } = await models.loadAsync("/made/square.glb");
    const { map, normalMap } = scene.children[0].material;
    const [blurred, widths] = [picture(scene), [map.image.width]];
    while (map.image.width <= 128 || normalMap.image.width <= 128)
      await new Promise(requestAnimationFrame);
    window.loader.setPreviews(false);
    return [
      blurred,
      picture(scene),
      picture((await models.loadAsync("/made/square.glb")).scene),
      widths,
    ];
  });
  assert.ok(views.pop()[0] <= 128);
  assertSharpens(...views);
  assert.deepEqual(page.complaints, []);
});
