// Uses the page of the terrain example, with one small file for all its layers.
import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { golden, made, openBrowser, python, ROOT, serve, WEB } from "../support/helpers.js";
import { PHONE, touch } from "../support/touch.js";

fs.cpSync(`${ROOT}/examples/terrain`, made("."), { recursive: true });
fs.mkdirSync(made("node_modules"));
fs.symlinkSync(`${WEB}/node_modules/three`, made("node_modules/three"));
fs.symlinkSync(WEB, made("node_modules/texcodec"));
python(
  `open("weights.txc", "wb").write(texcodec.encode(np.full((8, 8, 4), (200, 0, 0, 0), "u1"), role="data"))`,
);
const page = await (
  await openBrowser()
).newPage({ ...PHONE, viewport: { width: 240, height: 200 }, deviceScaleFactor: 2 });
const address = `${await serve({})}/made/index.html`;

const place = () =>
  page.evaluate(async () => {
    for (let frame = 0; frame < 2; frame++) await new Promise(requestAnimationFrame);
    return document.body.dataset.rendered;
  });

test("a missing file is named", async () => {
  await page.goto(address);
  await page.waitForSelector("#facts:text-matches('cannot start.*txc')");
});

test("it walks only while it is told to", async () => {
  for (const name of ["grass", "leaves", "sand", "path"])
    fs.copyFileSync(golden("2/endless"), made(`${name}.txc`));
  await page.goto(address);
  await page.waitForSelector("body[data-rendered]", { state: "attached" });
  assert.equal(await page.evaluate(() => document.querySelector("canvas").width), 480);
  const start = await place();
  await touch(page, [[[200, 20]], [[190, 5]]]);
  assert.equal(await place(), start, "a drag only looks");
  const { x, y } = await page.locator("#walk").boundingBox();
  await touch(page, Array(3).fill([[x + 9, y + 9]]), "touchCancel");
  await page.keyboard.down("ArrowUp");
  await page.evaluate(() => dispatchEvent(new Event("blur")));
  const later = await place();
  assert.deepEqual([later === start, await place()], [false, later]);
});
