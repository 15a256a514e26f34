import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { made, openBrowser, psnr, readPng, texcodec } from "../support/helpers.js";
import { writeSquareModel } from "../support/square-model.js";
import { PHONE, touch } from "../support/touch.js";

const browser = await openBrowser();
writeSquareModel();

async function opened(...words) {
  texcodec("view", ...words, "-o", "model.html");
  const page = await browser.newPage({ offline: true, ...PHONE });
  await page.goto(`${pathToFileURL(made("model.html"))}`);
  await page.waitForSelector("body[data-decoded]", { state: "attached" });
  return page;
}

async function shown(page, split) {
  if (split !== undefined) await page.locator("#split").fill(`${split}`);
  const url = await page.evaluate(async () => {
    await new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done)));
    return document.getElementById("model").toDataURL();
  });
  return readPng(Buffer.from(url.split(",")[1], "base64")).data;
}

test("a model's page shows each size, moves by touch, and gives the command's file", async () => {
  const page = await opened("square.gltf", "--resize", "128", "-j1");
  const [source, usual] = [await shown(page, 100), await shown(page, 0)];
  await page.locator("#step").fill("0");
  const smallest = await shown(page);
  assert.ok(psnr(source, usual) > Math.max(psnr(source, smallest), 28));

  await touch(page, [[[100, 400]], [[160, 420]]]);
  const turned = await shown(page);
  assert.ok(psnr(smallest, turned) < psnr(source, smallest) - 3);
  await page.click("#fold");
  const zoom = async () => Number((await page.textContent("#percent")).split(" ")[1]);
  const [before, pair] = [await zoom(), (gap) => [180 - gap, 180 + gap].map((x) => [x, 100])];
  await touch(page, [pair(40), pair(80)]);
  await shown(page);
  assert.ok(Math.abs((await zoom()) / before - 2) < 0.1);

  const [download] = await Promise.all([page.waitForEvent("download"), page.tap("#download")]);
  texcodec(...(await page.textContent("#command")).split(" ").slice(1), "-j1");
  assert.ok(fs.readFileSync(await download.path()).equals(fs.readFileSync(made("square.glb"))));
  assert.ok(psnr(await shown(await opened("square.glb")), smallest) > 60);
});
