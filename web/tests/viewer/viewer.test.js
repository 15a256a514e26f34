import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { golden, made, openBrowser, psnr, readPng, texcodec } from "../support/helpers.js";

const browser = await openBrowser();

async function opened(file, edit = (text) => text) {
  fs.writeFileSync(made("a.html"), edit(`${texcodec("view", file, "-o", "-")}`));
  const page = await browser.newPage({ viewport: { width: 800, height: 400 }, offline: true });
  await page.goto(`${pathToFileURL(made("a.html"))}`);
  return page;
}

/** The top of the window, which the controls do not cover, once all its cells are there. */
async function shown(page) {
  await page.evaluate(
    () => new Promise((done) => requestAnimationFrame(() => requestAnimationFrame(done))),
  );
  await page.waitForSelector("canvas[aria-busy=false]");
  return readPng(await page.screenshot({ clip: { x: 0, y: 0, width: 800, height: 250 } })).data;
}

const decoded = (name, ...flags) =>
  readPng(texcodec("decode", golden(name), "-o", "-", ...flags)).data;

test("the page shows the endless plane, pans, reseeds, zooms and downloads", async () => {
  const page = await opened(golden("2/sample"));
  assert.ok(psnr(await shown(page), decoded("2/sample", "--window", "0,0,800x250")) > 50);
  assert.match(
    await page.textContent("#facts"),
    new RegExp(`^${fs.statSync(golden("2/sample")).size} bytes`),
  );
  await page.mouse.move(50, 20);
  await page.mouse.down();
  await page.mouse.move(750, 220);
  await page.mouse.up();
  await page.fill("#seed", "7");
  const moved = decoded("2/sample", "--window", "-700,-200,800x250", "--seed", 7);
  assert.ok(psnr(await shown(page), moved) > 50);
  await page.mouse.wheel(0, -400);
  await page.waitForSelector("#percent:text('200%')");
  assert.ok(psnr(await shown(page), moved) < 35);
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  const saved = readPng(fs.readFileSync(await download.path())).data;
  assert.ok(psnr(saved, decoded("2/sample", "--seed", 7)) > 50);
  await page.close();
});

test("far out, the page shows a coarser level", async () => {
  const page = await opened(golden("2/sample"));
  await shown(page);
  await page.mouse.move(0, 0);
  await page.mouse.wheel(0, 800);
  await page.waitForSelector("#percent:text('25%')");
  const small = decoded("2/sample", "--window", "0,0,3200x1000", "--level", 2);
  assert.ok(psnr(await shown(page), small) > 50);
  await page.close();
});

test("an endless picture is its plane, and its ground can be walked over", async () => {
  const page = await opened(golden("2/endless"));
  const plane = decoded("2/endless", "--endless", "--size", "800x250");
  assert.ok(psnr(await shown(page), plane) > 45);
  await page.check("#ground");
  const ground = await shown(page);
  assert.ok(ground[2] > ground[0] + 10, "the sky is blue");
  await page.check("#plain");
  const tiled = await shown(page);
  assert.ok(psnr(tiled, ground) < 35);
  await page.keyboard.press("ArrowUp", { delay: 400 });
  assert.ok(psnr(await shown(page), tiled) < 35);
  await page.close();
});

test("the picture comes back after a lost context", async () => {
  const page = await opened(golden("2/sample"));
  const before = await shown(page);
  await page.evaluate(async () => {
    const canvas = document.querySelector("canvas");
    const control = canvas.getContext("webgl2").getExtension("WEBGL_lose_context");
    const event = (name) => new Promise((done) => canvas.addEventListener(name, done));
    control.loseContext();
    await event("webglcontextlost");
    setTimeout(() => control.restoreContext());
    await event("webglcontextrestored");
  });
  assert.deepEqual(await shown(page), before);
  await page.close();
});

test("a material is lit by a light that moves, and names stay text", async () => {
  const name = "<img src=x onerror=document.title=1>.txc";
  fs.copyFileSync(golden("2/picture-material"), made(name));
  const page = await opened(name);
  await page.mouse.move(10, 10);
  const fromLeft = await shown(page);
  await page.mouse.move(790, 10);
  assert.ok(psnr(await shown(page), fromLeft) < 28);
  assert.deepEqual([await page.textContent("#name"), await page.title()], [name, name]);
  assert.deepEqual(await page.locator("option").allTextContents(), [
    "Lit",
    "albedo",
    "normal",
    "höhe",
  ]);
  await page.close();
});

test("a damaged file gives a readable error", async () => {
  const page = await opened(golden("2/picture"), (text) =>
    text.replace(/("data": ".{40}).{8}/, "$1"),
  );
  assert.equal(await page.locator("#error:visible").textContent(), "picture.txc: truncated file");
  await page.close();
});
