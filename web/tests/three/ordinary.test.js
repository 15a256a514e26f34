/* global THREE, TxcLoader, models, renderer, picture, square, unlit, view */
// Compares our textures and materials with ordinary ones, in the newest and the oldest three.js.
import assert from "node:assert/strict";
import http from "node:http";
import path from "node:path";
import { after, describe, test } from "node:test";
import { openBrowser, openScene, pixels, psnr, python } from "../support/helpers.js";
import { serve, texcodec, WALL, WEB } from "../support/helpers.js";

const [browser, address] = [await openBrowser(), await serve({ web: WEB, wall: WALL })];
texcodec("encode", WALL, "-o", ".", "--lossless");
python(`from PIL import Image
albedo = np.asarray(Image.open("${WALL}/albedo.png"))
Image.fromarray(albedo[..., 1]).save("grey.png")
for name, data in dict(
    grey=texcodec.encode(albedo[..., 1], role="occlusion", lossless=True),
    shaded=texcodec.encode({"albedo": albedo, "ao": albedo[..., 1]}, lossless=True),
).items():
    open(f"{name}.txc", "wb").write(data)`);
texcodec("encode", path.join(WALL, "albedo.png"), "-o", "endless.txc", "--endless", "--lossless");

function assertAlike([ours, wanted], least = 31) {
  assert.ok(new Set(pixels(wanted)).size > 30, "something is seen");
  const found = psnr(pixels(ours), pixels(wanted));
  assert.ok(found > least, `${found} dB`);
}

for (const kind of ["webgl", "oldest"]) {
  const page = await openScene(browser, address, kind);
  await page.evaluate(() => {
    window.loaders = [new TxcLoader().detectSupport(renderer), new TxcLoader()];
    for (const loader of window.loaders) loader.setPath("/made/");
    window.png = async (url, colorSpace = "") =>
      Object.assign(await new THREE.TextureLoader().loadAsync(url), { colorSpace });
  });

  describe(kind, () => {
    test("a panorama appears, though a frame was drawn before it came", async () => {
      const [wanted, ...views] = await page.evaluate(async () => {
        const camera = new THREE.PerspectiveCamera(60);
        const shown = (background) => {
          background.mapping = THREE.EquirectangularReflectionMapping;
          return view(Object.assign(new THREE.Scene(), { background }), camera, 128);
        };
        const early = (loader) =>
          new Promise((done) => shown(loader.load("albedo.txc", (map) => done(shown(map)))));
        const plain = shown(await window.png("/wall/albedo.png", "srgb"));
        return [plain, ...(await Promise.all(window.loaders.map(early)))];
      });
      for (const each of views) assertAlike([each, wanted]);
    });

    test("flipY is followed on a clone, and on a material's map", async () => {
      const [upright, flipped, ...views] = await page.evaluate(async () => {
        const plain = await window.png("/wall/albedo.png", "srgb");
        const original = await window.loaders[0].loadAsync("albedo.txc");
        const { map } = await window.loaders[0].loadMaterialAsync("shaded.txc");
        const changed = [original.clone(), map];
        const before = changed.map((each) => each.mipmaps);
        for (const each of changed) unlit(Object.assign(each, { flipY: false }));
        while (changed.some((each, n) => each.mipmaps === before[n]))
          await new Promise(requestAnimationFrame);
        const other = Object.assign(plain.clone(), { flipY: false });
        return [plain, other, original, ...changed].map((each) => unlit(each));
      });
      views.forEach((each, n) => assertAlike([each, n ? flipped : upright]));
    });

    test("a texture works in any slot", async () => {
      for (const [slot, name, url] of [
        ["clearcoatNormalMap", "normal", "/wall/normal.png"],
        ["aoMap", "grey", "/made/grey.png"],
        ["emissiveMap", "grey", "/made/grey.png"],
      ]) {
        const views = await page.evaluate(
          async ([key, file, plain]) => {
            const maps = [await window.loaders[0].loadAsync(file), await window.png(plain)];
            const look = { color: "grey", emissive: "#444", clearcoat: 1, clearcoatRoughness: 0.5 };
            return maps.map((map) =>
              square(new THREE.MeshPhysicalMaterial({ ...look, [key]: map })),
            );
          },
          [slot, `${name}.txc`, url],
        );
        const found = psnr(...views.map(pixels));
        assert.ok(found > 38, `${slot}: ${found}`);
      }
    });

    test("a material's occlusion shows", async () => {
      const all = (loader) => loader.loadMaterialAsync("shaded.txc").then((each) => square(each));
      assertAlike(await page.evaluate(`Promise.all(window.loaders.map(${all}))`), 36);
    });

    test("GLTFExporter writes a texture upright", async () => {
      const [wanted, ...views] = await page.evaluate(async () => {
        const { GLTFExporter } = await import("three/addons/exporters/GLTFExporter.js");
        const utilities = THREE.REVISION === "160" ? "TextureUtils" : "WebGLTextureUtils";
        const exporter = new GLTFExporter();
        exporter.setTextureUtils?.(await import(`three/addons/utils/${utilities}.js`));
        const ours = await Promise.all(window.loaders.map((each) => each.loadAsync("albedo.txc")));
        const found = [];
        for (const map of [
          await window.png("/wall/albedo.png", "srgb"),
          ...ours,
          ours[1].clone(),
        ]) {
          const material = new THREE.MeshStandardMaterial({ map, roughnessMap: ours[1] });
          const mesh = new THREE.Mesh(new THREE.PlaneGeometry(), material);
          const model = await exporter.parseAsync(mesh, { binary: true });
          found.push(picture((await models.parseAsync(model, "")).scene));
        }
        return found;
      });
      for (const each of views) assertAlike([each, wanted]);
    });

    test("an endless material follows the matrices of a batch, and takes cascaded shadows", async () => {
      const [wanted, batched, lit, cascaded] = await page.evaluate(async () => {
        const material = await window.loaders[0].loadEndlessAsync("endless.txc", {
          triplanar: true,
        });
        const [geometry, matrix] = [new THREE.PlaneGeometry(2, 2), new THREE.Matrix4()];
        matrix.makeTranslation(3.3, 0, 0);
        const mesh = new THREE.Mesh(geometry.clone().applyMatrix4(matrix), material);
        const batch = new THREE.BatchedMesh(1, 4, 6, material);
        const id = batch.addGeometry(geometry);
        batch.setMatrixAt(batch.addInstance?.(id) ?? id, matrix);
        const camera = new THREE.PerspectiveCamera(40, 1, 0.1, 9).translateX(3.3).translateZ(2);
        const shown = (object) =>
          view(new THREE.Scene().add(object, new THREE.AmbientLight("white", 3)), camera, 128);
        const found = [shown(mesh), shown(batch)];
        const sun = new THREE.DirectionalLight("white", 3);
        sun.position.set(0, 0, 1);
        found.push(view(new THREE.Scene().add(mesh, sun), camera, 128));
        const { CSM } = await import("three/addons/csm/CSM.js");
        const parent = new THREE.Scene().add(mesh);
        const csm = new CSM({ camera, parent, lightDirection: new THREE.Vector3(0, 0.001, -1) });
        csm.setupMaterial((mesh.material = material.clone()));
        csm.update();
        renderer.shadowMap.enabled = true;
        return [...found, view(parent, camera, 128)];
      });
      assert.deepEqual(
        page.complaints.filter((line) => /Shader Error/.test(line)),
        [],
      );
      assertAlike([batched, wanted], 45);
      assertAlike([cascaded, lit], 35);
    });

    test("abort ends a download", async () => {
      const server = http.createServer();
      after(() => server.close().closeAllConnections());
      await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
      const asked = new Promise((resolve) => server.once("request", (_, reply) => resolve(reply)));
      const url = `http://127.0.0.1:${server.address().port}/slow.txc`;
      await page.evaluate((file) => {
        window.slow = new TxcLoader();
        window.outcome = window.slow.loadAsync(file).catch((error) => error.code);
      }, url);
      const reply = await asked;
      reply.writeHead(200, { "access-control-allow-origin": "*" }).write("some");
      const closed = new Promise((resolve) => reply.on("close", resolve));
      assert.equal(await page.evaluate(() => (window.slow.abort(), window.outcome)), "cancelled");
      await closed;
    });
  });
}
