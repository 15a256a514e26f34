/* global THREE, TxcLoader, pngMaterials, renderer, view, square */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { decode, readEndless, toRgba } from "../../texcodec.js";
import {
  golden,
  made,
  openBrowser,
  openScene,
  pixels,
  psnr,
  readPng,
  ROOT,
} from "../support/helpers.js";
import { serve, texcodec, WALL, WEB } from "../support/helpers.js";

const address = await serve({ web: WEB, golden: path.join(ROOT, "tests/golden/2") });
const page = await openScene(await openBrowser(), address);
texcodec("encode", "--material", WALL, "-o", "wall.txc", "--endless", "--quality", 70);
texcodec("encode", path.join(WALL, "albedo.png"), "-o", "albedo.txc", "--endless", "--quality", 70);
const [side] = (await readEndless(fs.readFileSync(made("albedo.txc")))).size;

const window = (file, area, seed) =>
  readPng(texcodec("decode", file, "-o", "-", "--endless", "--window", area, "--seed", seed)).data;

test("the module's window is Python's", async () => {
  const options = { endless: true, window: [1e9, -7e4, 150, 90], seed: 2n ** 40n };
  const [picture] = await decode(fs.readFileSync(golden("2/endless")), options);
  const wanted = window(golden("2/endless"), "1000000000,-70000,150x90", 2n ** 40n);
  assert.ok(toRgba(picture).every((value, i) => Math.abs(value - wanted[i]) <= 1));
  const plain = fs.readFileSync(golden("2/picture"));
  assert.equal(await readEndless(plain), null);
  await assert.rejects(decode(plain, options), /with --endless/);
});

/** Under ambient light of this strength, the material shows its base colour. */
function albedoOf([file, knobs, size, isCompressed, aspect = 1]) {
  const loader = isCompressed ? new TxcLoader().detectSupport(renderer) : new TxcLoader();
  return loader.loadEndlessAsync(file, knobs).then((material) => {
    const mesh = new THREE.Mesh(new THREE.PlaneGeometry(2, 2), material.clone());
    const { uv } = mesh.geometry.attributes;
    for (let n = 0; n < uv.count; n++) uv.setY(n, 1 - aspect * (1 - uv.getY(n)));
    const scene = new THREE.Scene().add(mesh, new THREE.AmbientLight("white", Math.PI));
    return view(scene, new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1), size);
  });
}

for (const name of ["courses", "upright-courses", "stones", "one-axis"])
  test(`the shader and the module agree with Python on a plane with ${name}`, async () => {
    const file = golden(`2/endless-${name}`);
    const wanted = window(file, "-1000000000,70000,280", 7);
    const options = { endless: true, window: [-1e9, 7e4, 280, 280], seed: 7 };
    const [picture] = await decode(fs.readFileSync(file), options);
    assert.ok(toRgba(picture).every((value, i) => Math.abs(value - wanted[i]) <= 1));
    const knobs = { seed: 7, scale: 280 / 70, origin: [-1e9, 7e4] };
    const url = `/golden/endless-${name}.txc`;
    const found = await page.evaluate(albedoOf, [url, knobs, 280, false, 70 / 45]);
    assert.ok(psnr(pixels(found), wanted) > 40, `${psnr(pixels(found), wanted)}`);
  });

test("the shader draws the decoder's window, however far away", async () => {
  const knobs = { seed: 7, scale: 2, origin: [1e9, -7e4] };
  const wanted = window("albedo.txc", `1000000000,-70000,${2 * side}`, 7);
  for (const [isCompressed, least] of [
    [false, 40],
    [true, 35],
  ]) {
    const found = await page.evaluate(albedoOf, [
      "/made/albedo.txc",
      knobs,
      2 * side,
      isCompressed,
    ]);
    assert.ok(psnr(pixels(found), wanted) > least, `${psnr(pixels(found), wanted)}`);
  }
  assert.ok(psnr(window("albedo.txc", `1000000000,-70000,${2 * side}`, 8), wanted) < 25);
});

test("from afar it is the window's mipmap, with no lines at the cuts", async () => {
  const flags = ["--endless", "--size", 8 * side, "--level", 3];
  const wanted = readPng(texcodec("decode", "albedo.txc", "-o", "-", ...flags)).data;
  const found = await page.evaluate(albedoOf, ["/made/albedo.txc", { scale: 8 }, side, true]);
  assert.ok(psnr(pixels(found), wanted) > 29, `${psnr(pixels(found), wanted)}`);
});

test("parameters are drawn from their tile, and do not repeat", async () => {
  const found = pixels(await page.evaluate(albedoOf, ["/golden/sample.txc", { scale: 2 }, 512]));
  const tile = readPng(texcodec("decode", golden("2/sample"), "-o", "-", "--size", 512)).data;
  const mean = (values) => values.reduce((sum, value) => sum + value, 0) / values.length;
  assert.ok(Math.abs(mean(found) - mean(tile)) < 3);
  assert.ok(psnr(found.subarray(0, found.length / 2), found.subarray(found.length / 2)) < 35);
});

test("normals shade as those of the decoder's window do, by UV and triplanar", async () => {
  texcodec("decode", "wall.txc", "-o", "piece", "--endless");
  const views = await page.evaluate(async () => {
    const plain = await pngMaterials("/made/piece/");
    const ours = await new TxcLoader().loadEndlessAsync("/made/wall.txc");
    const side = plain[0].map.image.width;
    const found = [ours, ...plain].map((material) => square(material, side));
    // The square's top left corner is at -0.5, 0.5 in the world.
    Object.assign(ours.endless, { triplanar: true, origin: Array(2).fill(side / 2) });
    return [...found, square(ours, side)];
  });
  const [ours, plain, flat, triplanar] = views.map(pixels);
  assert.ok(
    psnr(ours, plain) > 38 && psnr(ours, flat) < 33,
    `${psnr(ours, plain)} ${psnr(ours, flat)}`,
  );
  assert.ok(psnr(triplanar, ours) > 45);
});

test("it takes shadows and fog", async () => {
  const views = await page.evaluate(async () => {
    const material = await new TxcLoader().loadEndlessAsync("/made/wall.txc");
    const [ground, shade] = [2, 0.8].map(
      (n) => new THREE.Mesh(new THREE.PlaneGeometry(n, n), material),
    );
    const sun = new THREE.DirectionalLight("white", 3);
    sun.position.set(0, 0, 5);
    shade.position.z = 3;
    const scene = new THREE.Scene().add(ground, shade, sun);
    const camera = new THREE.OrthographicCamera(-1, 1, 1, -1, -1, 1);
    material.shadowSide = THREE.DoubleSide;
    renderer.shadowMap.enabled = shade.castShadow = ground.receiveShadow = sun.castShadow = true;
    const shadowed = view(scene, camera, 64);
    scene.fog = new THREE.Fog("blue", -2, -1);
    return [shadowed, view(scene, camera, 64)];
  });
  const [shadowed, foggy] = views.map(pixels);
  const [middle, edge] = [4 * (32 * 64 + 32), 4 * (32 * 64 + 3)];
  assert.ok(shadowed[middle] < 5 && shadowed[edge] > 20);
  assert.deepEqual([...foggy.subarray(edge, edge + 3)], [0, 0, 255]);
  assert.deepEqual(page.complaints, []);
});
