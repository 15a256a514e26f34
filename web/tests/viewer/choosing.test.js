import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import {
  made,
  openBrowser,
  psnr,
  python,
  readPng,
  run,
  texcodec,
  WALL,
} from "../support/helpers.js";

import { PHONE, touch } from "../support/touch.js";

const SIDE = 128;
const browser = await openBrowser();
python(`import os; from PIL import Image; os.mkdir("wall")
for name in "albedo", "normal":
    Image.open(f"${WALL}/{name}.png").crop((0, 0, ${SIDE}, ${SIDE})).save(f"wall/{name}.png")`);
fs.copyFileSync(made("wall/albedo.png"), made("<b>'s.png"));

async function opened(words, settings) {
  texcodec("view", ...words, "-o", "a.html");
  const page = await browser.newPage({ offline: true, ...settings });
  await page.goto(`${pathToFileURL(made("a.html"))}`);
  await page.waitForSelector("body[data-decoded]", { state: "attached" });
  return page;
}

/** Returns the middle of one side's canvas, where the picture lies. */
async function shown(page, id) {
  const url = await page.evaluate(
    async ([name, side]) => {
      await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
      const whole = document.getElementById(name);
      const piece = Object.assign(document.createElement("canvas"), { width: side, height: side });
      piece.getContext("2d").drawImage(whole, (side - whole.width) / 2, (side - whole.height) / 2);
      return piece.toDataURL();
    },
    [id, SIDE],
  );
  return readPng(Buffer.from(url.split(",")[1], "base64")).data;
}

test("each step shows the real file that its command makes, beside the source", async () => {
  const page = await opened(["<b>'s.png"], { viewport: { width: 640, height: 600 } });
  const source = readPng(fs.readFileSync(made("wall/albedo.png"))).data;
  assert.ok(psnr(await shown(page, "source"), source) > 55);
  assert.equal(await page.textContent("#left"), "<b>'s.png");
  await page.keyboard.press("]");
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  run("sh", "-c", await page.textContent("#command"));
  const file = fs.readFileSync(made("<b>'s.txc"));
  assert.deepEqual(fs.readFileSync(await download.path()), file);
  assert.match(
    await page.textContent("#facts"),
    new RegExp(`^Quality 75: ${file.length.toLocaleString("en")} bytes`),
  );
  const decoded = readPng(texcodec("decode", "<b>'s.txc", "-o", "-")).data;
  assert.ok(psnr(await shown(page, "result"), decoded) > 50);
  await page.focus("#map");
  await page.keyboard.press("A");
  const avif = await shown(page, "result");
  assert.ok(psnr(avif, source) > 30 && psnr(avif, decoded) < 48);
  const slider = await page.locator("#step").boundingBox();
  await page.dispatchEvent("#map", "keydown", { key: "[", ctrlKey: true, altKey: true });
  assert.match(await page.textContent("#facts"), /^Quality 60/);
  await page.fill("#step", "0");
  assert.deepEqual(await page.locator("#step").boundingBox(), slider);
  assert.match(await page.textContent("#facts"), /^Parameters/);
  assert.match(await page.textContent("#warning"), /parameters cannot hold/);
  await page.close();
});

test("on a phone, a material is lit, pinched and seen as ground", async () => {
  const page = await opened(["--material", "wall"], PHONE);
  assert.ok((await page.locator("form").boundingBox()).height < 80, "the panel starts folded");
  await page.tap("#fold");
  const lit = await shown(page, "result");
  assert.ok(psnr(lit, await shown(page, "source")) > 27);
  await page.selectOption("#map", "normal");
  assert.ok(
    psnr(await shown(page, "source"), readPng(fs.readFileSync(made("wall/normal.png"))).data) > 55,
  );
  await touch(
    page,
    [30, 60].map((reach) => [
      [180 - reach, 90],
      [180 + reach, 90],
    ]),
  );
  await page.waitForSelector("#percent:text('200%')");
  await page.tap("#ground");
  assert.match(await page.textContent("#right"), /^Endless/);
  assert.ok(psnr(await shown(page, "result"), await shown(page, "source")) < 40);
  const { x, width } = await page.locator("form").boundingBox();
  assert.ok(x >= 0 && x + width <= 360);
  await page.close();
});

for (const deviceScaleFactor of [1, 1.5])
  test(`the screen has the file's own pixels, at a pixel ratio of ${deviceScaleFactor}`, async () => {
    const page = await opened(["wall/normal.png"], {
      viewport: { width: 901, height: 641 },
      deviceScaleFactor,
    });
    assert.equal(await page.locator("option").first().textContent(), "Lit");
    await page.selectOption("#map", "");
    await page.addStyleTag({ content: "body > :not(#stage) { visibility: hidden }" });
    const hex = (rgba) => Buffer.from(rgba).toString("hex");
    const source = readPng(fs.readFileSync(made("wall/normal.png"))).data;
    const row = [...new Uint32Array(Uint8Array.from(source.subarray(4 * SIDE * 64)).buffer)];
    for (const [zoom, first] of [
      [1, 0],
      [16, 48],
    ]) {
      await page.locator("#zoom").evaluate((slider, value) => {
        slider.value = Math.log2(value);
        slider.oninput();
      }, zoom);
      await shown(page, "source");
      const squares = Uint32Array.from(
        row.slice(first, 62).flatMap((texel) => Array(zoom).fill(texel)),
      );
      const screen = hex(readPng(await page.screenshot()).data);
      assert.equal(screen.split(hex(squares.buffer)).length - 1, zoom, `at ${zoom} times`);
    }
    await page.close();
  });
