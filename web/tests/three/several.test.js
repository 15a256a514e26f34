/* global THREE, TxcLoader, renderer, view */
// Draws several endless materials and terrains in one scene, in the oldest three.js with WebGPU too.
import assert from "node:assert/strict";
import { test } from "node:test";
import { openBrowser, openScene, pixels, python, serve, WEB } from "../support/helpers.js";

const COLOURS = ["red", "green", "blue"];
python(`import warnings; warnings.simplefilter("ignore")
for name, colour in zip(${JSON.stringify(COLOURS)}, 200 * np.eye(3)):
    noisy = np.uint8(colour + np.random.default_rng(0).integers(0, 9, (64, 64, 3)))
    open(f"{name}.txc", "wb").write(texcodec.encode(noisy, form="layout", lossless=True))`);
const [browser, address] = [await openBrowser(), await serve({ web: WEB })];

for (const kind of ["webgl", "webgpu", "webgpu-r175"])
  test(`each material has its own textures: ${kind}`, async () => {
    const page = await openScene(browser, address, kind);
    const row = await page.evaluate(async (names) => {
      const loader = new TxcLoader().detectSupport(renderer).setPath("/made/");
      const weights = new THREE.DataTexture(new Uint8Array([255, 0, 0, 0]), 1, 1);
      weights.needsUpdate = true;
      const materials = await Promise.all([
        ...names.map((name) => loader.loadEndlessAsync(`${name}.txc`)),
        ...names.map((name) => loader.loadTerrainAsync([`${name}.txc`], { weights })),
      ]);
      const plane = new THREE.PlaneGeometry();
      const meshes = materials.map((each, n) => new THREE.Mesh(plane, each).translateX(n + 0.5));
      const scene = new THREE.Scene().add(...meshes, new THREE.AmbientLight("white", Math.PI));
      return view(scene, new THREE.OrthographicCamera(0, 6, 0.5, -0.5, -1, 1), 6, 1);
    }, COLOURS);
    const brightest = [0, 1, 2, 3, 4, 5].map((n) =>
      [...pixels(row).subarray(4 * n, 4 * n + 3)].findIndex((value) => value > 150),
    );
    assert.deepEqual([brightest, page.complaints], [[0, 1, 2, 0, 1, 2], []]);
    await page.close();
  });
