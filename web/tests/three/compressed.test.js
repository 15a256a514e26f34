/* global THREE, TxcLoader, models, renderer, picture, square, unlit */
import assert from "node:assert/strict";
import path from "node:path";
import { describe, test } from "node:test";
import { openBrowser, openScene, pixels, psnr, python, ROOT } from "../support/helpers.js";
import { serve, texcodec, WALL, WEB } from "../support/helpers.js";
import { writeSquareModel } from "../support/square-model.js";

const [BC1, BC4, BC5, BC7, ASTC, EAC_RG11, RGBA] = [
  0x83f0, 0x8dbb, 0x8dbd, 0x8e8c, 0x93b0, 0x9272, 1023,
];
const [browser, address] = [await openBrowser(), await serve({ web: WEB })];
texcodec("encode", "--material", WALL, "-o", "wall.txc", "--effort", 1);
for (const name of ["albedo", "normal"])
  texcodec("encode", path.join(WALL, `${name}.png`), "-o", `${name}.txc`, "--effort", 1);
writeSquareModel();
texcodec("gltf", "square.gltf", "-o", "square.glb", "--effort", 1);
python(`from PIL import Image
leaves = np.asarray(Image.open("${ROOT}/images/leaves.png").convert("RGB"))
ramp = np.linspace(9000, 60000, 64 * 64).reshape(64, 64).astype(np.uint16)
for name, picture, role in [
    ("odd", leaves[:30, :50], "colour"), ("uneven", leaves[:60, :100], "colour"),
    ("deep", ramp, "height"), ("shade", leaves[:64, :64, 1], "occlusion"),
    ("long", np.full((8, 20000, 3), 200, np.uint8), "colour"),
]:
    open(f"{name}.txc", "wb").write(texcodec.encode(picture, role=role, effort=1))`);

function assertAlike([ours, wanted], least) {
  assert.ok(new Set(pixels(wanted)).size > 30, "something is seen");
  const found = psnr(pixels(ours), pixels(wanted));
  assert.ok(found > least, `${found} dB`);
}

for (const kind of ["webgl", "webgpu"]) {
  const page = await openScene(browser, address, kind);
  await page.evaluate(() => {
    window.loaders = [new TxcLoader().detectSupport(renderer), new TxcLoader()];
    for (const loader of window.loaders) loader.setPath("/made/");
  });

  describe(kind, () => {
    test("a texture is compressed for its role, and looks the same near and far", async () => {
      for (const [name, format] of [
        ["albedo", BC7],
        ["uneven", BC7],
        ["odd", RGBA],
      ]) {
        const found = await page.evaluate(async (file) => {
          const both = await Promise.all(window.loaders.map((each) => each.loadAsync(file)));
          const views = [256, 24].map((side) => both.map((map) => unlit(map, side)));
          return { views, format: both[0].format, isPlain: both[1].isDataTexture };
        }, `${name}.txc`);
        assert.deepEqual([found.format, found.isPlain], [format, true]);
        assertAlike(found.views[0], 33);
        assertAlike(found.views[1], 26);
      }
      const shade = () =>
        window.loaders[0].loadMaterialAsync("shade.txc").then(({ aoMap }) => aoMap.format);
      assert.equal(await page.evaluate(shade), BC4);
    });

    test("a material's normals take two channels, and shade rightly", async () => {
      const found = await page.evaluate(async () => {
        const both = await Promise.all(window.loaders.map((l) => l.loadMaterialAsync("wall.txc")));
        return { views: both.map((each) => square(each)), format: both[0].normalMap.format };
      });
      assert.equal(found.format, BC5);
      assertAlike(found.views, 36);
    });

    test("a normal map that was drawn before it came shades rightly", async () => {
      const views = await page.evaluate(() =>
        Promise.all(
          window.loaders.map(
            (loader) =>
              new Promise((done) => {
                const normalMap = loader.load("normal.txc", () => done(square(material)));
                const material = new THREE.MeshStandardMaterial({ normalMap, color: "grey" });
                square(material);
              }),
          ),
        ),
      );
      assertAlike(views, 33);
    });

    test("a model's textures are compressed", async () => {
      const found = await page.evaluate(async () => {
        const { scene } = await models.loadAsync("/made/square.glb");
        const plain = await models.loadAsync("/made/square.gltf");
        const { map, normalMap } = scene.children[0].material;
        return {
          views: [picture(scene), picture(plain.scene)],
          formats: [map.format, normalMap.format],
        };
      });
      assert.deepEqual(found.formats, [BC7, BC5]);
      assertAlike(found.views, 31);
    });

    test("what the caller sets is kept, and an early clone is filled", async () => {
      const [compressed, plain] = await page.evaluate(() =>
        Promise.all(
          window.loaders.map(async (loader) => {
            let texture;
            const loaded = new Promise((done) => (texture = loader.load("albedo.txc", done)));
            Object.assign(texture, { name: "mine", wrapS: THREE.MirroredRepeatWrapping });
            texture.minFilter = THREE.NearestFilter;
            const clone = Object.assign(texture.clone(), { flipY: false });
            [texture, clone].forEach((map) => unlit(map));
            await loaded;
            const kept = [texture, clone].map((map) => [
              map.name,
              map.wrapS === THREE.MirroredRepeatWrapping,
              map.minFilter === THREE.NearestFilter,
              map.colorSpace,
              map.flipY,
            ]);
            return { kept, views: [texture, clone].map((map) => unlit(map)) };
          }),
        ),
      );
      const kept = [true, false].map((flipY) => ["mine", true, true, "srgb", flipY]);
      assert.deepEqual([compressed.kept, plain.kept], [kept, kept]);
      for (const n of [0, 1]) assertAlike([compressed.views[n], plain.views[n]], 33);
      assert.ok(psnr(...plain.views.map(pixels)) < 25, "the clone is the other way up");
    });

    test("blocks follow a later change of flipY", async () => {
      const views = await page.evaluate(async () => {
        const both = await Promise.all(window.loaders.map((l) => l.loadAsync("albedo.txc")));
        const before = both[0].mipmaps;
        for (const map of both) map.flipY = false;
        while (both[0].mipmaps === before) await new Promise(requestAnimationFrame);
        return both.map((map) => unlit(map));
      });
      assertAlike(views, 33);
    });

    test("16-bit data is seen, with or without detectSupport", async () => {
      const views = await page.evaluate(() =>
        Promise.all(window.loaders.map(async (l) => unlit(await l.loadAsync("deep.txc")))),
      );
      assertAlike(views, 50);
      assert.deepEqual(page.complaints, []);
    });

    test("a texture is reduced to the size that was set, or to the GPU's", async () => {
      const found = await page.evaluate(async () => {
        const small = await new TxcLoader().setMaxSize(70).loadAsync("/made/uneven.txc");
        const long = await Promise.all(window.loaders.map((each) => each.loadAsync("long.txc")));
        return { size: [small.image.width, small.image.height], views: long.map((m) => unlit(m)) };
      });
      assert.deepEqual(found.size, [50, 30]);
      for (const view of found.views) assert.ok(Math.abs(pixels(view)[0] - 200) < 3);
      assert.deepEqual(
        page.complaints.splice(0).map((line) => /too large/.test(line)),
        [true, true],
      );
    });

    test("KTX2Loader takes the files of decode", async () => {
      for (const flags of [["--gpu", "bc7"], ["--gpu", "bc1"], ["--gpu", "astc"], []]) {
        texcodec("decode", "albedo.txc", "-o", "a.ktx2", "--mipmaps", "--flip", ...flags);
        const views = await page.evaluate(async () => {
          const { KTX2Loader } = await import("three/addons/loaders/KTX2Loader.js");
          const theirs = await new KTX2Loader().detectSupport(renderer).loadAsync("/made/a.ktx2");
          return [unlit(theirs), unlit(await window.loaders[1].loadAsync("albedo.txc"))];
        });
        assertAlike(views, 30);
      }
    });

    if (kind === "webgl")
      test("a phone gets ASTC and EAC, and an old desktop BC1", async () => {
        for (const [offered, formats, least] of [
          ["astc|etc", [ASTC, EAC_RG11], 35],
          ["s3tc", [BC1, RGBA], 30],
        ]) {
          const found = await page.evaluate(async (pattern) => {
            const has = (name) => new RegExp(pattern).test(name) && renderer.extensions.has(name);
            const loader = new TxcLoader().detectSupport({ ...renderer, extensions: { has } });
            const ours = await loader.loadMaterialAsync("/made/wall.txc");
            const plain = await window.loaders[1].loadMaterialAsync("wall.txc");
            return {
              views: [square(ours), square(plain)],
              formats: [ours.map.format, ours.normalMap.format],
            };
          }, offered);
          assert.deepEqual(found.formats, formats);
          assertAlike(found.views, least);
        }
      });
  });
}
