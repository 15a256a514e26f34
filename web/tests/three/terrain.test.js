/* global THREE, TxcLoader, picture, renderer, square, view */
// Renders terrains and endless materials under both renderers, beside the decoder's windows.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { describe, test } from "node:test";
import { openBrowser, openScene, pixels, psnr, python, readPng } from "../support/helpers.js";
import { made, ROOT, serve, texcodec, WEB } from "../support/helpers.js";
import { LAYERS, SCALES, SIDE, writeTerrain } from "../support/terrain.js";

const [blend] = writeTerrain();
python(`import warnings; warnings.simplefilter('ignore')
y, x = np.indices((64, 64)) % 32
holes = np.dstack([np.full((64, 64, 3), 255), 255 * ((x > 12) | (y > 20))]).astype(np.uint8)
open("holes.txc", "wb").write(texcodec.encode(holes, form="patches", lossless=True))`);
texcodec("decode", "holes.txc", "-o", "holes.png", "--endless", "--size", 128);
texcodec("decode", "wall.txc", "-o", "wall", "--endless", "--seed", 0);
const browser = await openBrowser();
const address = await serve({ web: WEB, examples: path.join(ROOT, "examples") });
const wallWindow = readPng(fs.readFileSync(made("wall/albedo.png"))).data;

function assertNear(found, wanted, least) {
  const score = psnr(pixels(found), typeof wanted === "string" ? pixels(wanted) : wanted);
  assert.ok(score > least, `${score} dB`);
}

for (const kind of ["webgl", "webgpu"]) {
  const page = await openScene(browser, address, kind);
  await page.evaluate((side) => {
    window.loader = new TxcLoader().detectSupport(renderer).setPath("/made/");
    // Under ambient light of this strength, a material shows its base colour.
    window.albedoOf = (material) => {
      const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material);
      const scene = new THREE.Scene().add(mesh, new THREE.AmbientLight("white", Math.PI));
      return view(scene, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1), side);
    };
  }, SIDE);

  describe(kind, () => {
    test("a terrain is the blend of the decoder's windows, and a lone layer is as it is alone", async () => {
      const found = await page.evaluate(
        async ([urls, scales, side]) => {
          const settings = { weights: ["weights.png", "more.png"], scales };
          const terrain = await window.loader.loadTerrainAsync(urls, settings);
          const alone = await window.loader.loadEndlessAsync(urls[0]);
          const views = [terrain.clone(), alone].map(window.albedoOf);
          const lit = [terrain, alone].map((material) => square(material, side));
          terrain.terrain.triplanar = true;
          const fromTheOrigin = new THREE.PlaneGeometry().translate(0.5, -0.5, 0);
          const triplanar = picture(new THREE.Mesh(fromTheOrigin, terrain), side);
          const { colours } = terrain.layers;
          return {
            views,
            lit,
            triplanar,
            hasBlocks: colours.isCompressedArrayTexture,
          };
        },
        [LAYERS, SCALES, SIDE],
      );
      assert.deepEqual(page.complaints, []);
      assert.ok(found.hasBlocks);
      assertNear(found.views[0], blend, 29);
      assertNear(found.views[1], wallWindow, 33);
      const [ours, alone] = found.lit.map((each) => pixels(each).subarray(0, 4 * SIDE * 10));
      assert.ok(psnr(ours, alone) > 30, `${psnr(ours, alone)}`);
      assertNear(found.triplanar, found.lit[0], 45);
    });

    test("a shader of one's own gets a layer from one function", async () => {
      const found = await page.evaluate(
        async ([urls, name]) => {
          const { ownMaterial } = await import(`/examples/own_shader/${name}.js`);
          return window.albedoOf(ownMaterial(await window.loader.loadLayersAsync(urls)));
        },
        [LAYERS.slice(0, 2), kind],
      );
      assert.deepEqual(page.complaints, []);
      assertNear(found, wallWindow, 31);
    });

    test("a cut-out casts the shadow of its endless plane", async () => {
      const [ours, wanted] = await page.evaluate(async () => {
        const map = await new THREE.TextureLoader().loadAsync("/made/holes.png");
        const plain = new THREE.MeshStandardMaterial({ map, alphaTest: 0.5 });
        const endless = await window.loader.loadEndlessAsync("holes.txc", { scale: 2 });
        renderer.shadowMap.enabled = true;
        return [endless, plain].map((material) => {
          const meshes = [new THREE.MeshLambertMaterial(), material].map(
            (each) => new THREE.Mesh(new THREE.PlaneGeometry(2, 2), each),
          );
          const sun = new THREE.DirectionalLight("white", 3).translateZ(9).translateY(-1);
          Object.assign(sun.shadow.camera, { left: -1, right: 1, top: 1, bottom: -1 });
          material.shadowSide = THREE.DoubleSide;
          meshes[0].receiveShadow = meshes[1].castShadow = sun.castShadow = true;
          meshes[1].translateZ(0.5).frustumCulled = false;
          const scene = new THREE.Scene().add(...meshes, sun);
          const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -0.2, 1);
          view(scene, camera, 128);
          sun.shadow.needsUpdate = true;
          return view(scene, camera.clone(), 128);
        });
      });
      assert.ok(new Set(pixels(wanted)).size > 3 && pixels(wanted).includes(0));
      assertNear(ours, wanted, 19);
    });
  });

  if (kind === "webgl")
    test("weights that do not suit the layers are refused", async () => {
      const messages = await page.evaluate(
        (urls) =>
          Promise.all(
            [
              [urls, "weights.png"],
              [urls.slice(0, 4), "light.png"],
              [[...urls, ...urls], "weights.png"],
            ].map(([some, weights]) =>
              window.loader.loadTerrainAsync(some, { weights }).catch((error) => error.message),
            ),
          ),
        LAYERS,
      );
      [/5 layers need two maps/, /has 3 of the 4 channels/, /1 to 8 files/].forEach((pattern, n) =>
        assert.match(messages[n], pattern),
      );
    });
}
