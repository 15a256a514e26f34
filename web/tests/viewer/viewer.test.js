import assert from "node:assert/strict";
import fs from "node:fs";
import { test } from "node:test";
import { pathToFileURL } from "node:url";
import { golden, made, openBrowser, psnr, python, readPng, texcodec } from "../support/helpers.js";

import { PHONE, touch } from "../support/touch.js";

const browser = await openBrowser();

async function opened(file, edit = (text) => text, settings = {}) {
  fs.writeFileSync(made("a.html"), edit(`${texcodec("view", file, "-o", "-")}`));
  const page = await browser.newPage({
    viewport: { width: 800, height: 480 },
    offline: true,
    ...settings,
  });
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

async function downloaded(page) {
  const [download] = await Promise.all([page.waitForEvent("download"), page.click("#download")]);
  return readPng(fs.readFileSync(await download.path())).data;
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
  assert.ok(psnr((await downloaded(page)).subarray(0, moved.length), moved) > 50);
  await page.mouse.move(400, 100);
  await page.mouse.wheel(0, -400);
  await page.waitForSelector("#percent:text('200%')");
  assert.ok(psnr(await shown(page), moved) < 35);
  await page.check("#plain");
  assert.ok(psnr(await downloaded(page), decoded("2/sample", "--seed", 7, "--size", 512)) > 50);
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

test("an endless picture's download is its screen, for any seed that is one", async () => {
  const page = await opened(golden("2/endless"));
  await shown(page);
  await page.keyboard.press("ArrowRight");
  for (const text of ["12345678901234567890", "-3", "1.5"]) {
    await page.fill("#seed", text);
    assert.equal(await page.isVisible("#warning"), text.length < 4);
  }
  await page.focus("canvas");
  await page.keyboard.press("ArrowDown");
  const [screen, saved] = [await shown(page), await downloaded(page)];
  assert.ok(psnr(screen, saved) > 45);
  const plane = decoded(
    "2/endless",
    "--endless",
    "--window",
    "80,80,800x480",
    "--seed",
    "12345678901234567890",
  );
  assert.ok(psnr(saved, plane) > 50);
  await page.check("#plain");
  assert.ok(psnr(await downloaded(page), decoded("2/endless")) > 50);
  assert.ok(await page.isHidden("#seed"));
  await page.close();
});

test("a decal opens whole and once, with no seed", async () => {
  python(`decal = np.zeros((900, 700, 4), np.uint8); decal[100:800, 100:600] = 255, 0, 0, 255
open("decal.txc", "wb").write(texcodec.encode(decal))`);
  const page = await opened("decal.txc");
  const reds = (await shown(page)).filter((value, i) => i % 4 === 0 && value > 200).length;
  const zoom = 480 / 900;
  assert.ok(Math.abs(reds / (500 * zoom * (250 - 100 * zoom)) - 1) < 0.02, `${reds}`);
  assert.ok((await page.isHidden("#seed")) && (await page.isHidden("#left")));
  await page.close();
});

test("by touch, the ground is walked over and risen above", async () => {
  const page = await opened(golden("2/endless"), undefined, PHONE);
  await page.tap("#ground");
  await page.tap("#fold");
  await shown(page);
  for (const each of await page.locator("button:visible, label:visible").all())
    assert.ok((await each.boundingBox()).height >= 44);
  const { x, y } = await page.locator("button:text('Walk')").boundingBox();
  const fingers = (reach, top) => [
    [180 - reach, top],
    [180 + reach, top],
  ];
  const paths = [
    [fingers(40, 90), fingers(40, 190)],
    [fingers(90, 90), fingers(30, 90)],
    Array(4).fill([[x + 9, y + 9]]),
  ];
  for (const path of paths) {
    const before = await shown(page);
    await touch(page, path, "touchCancel");
    const after = await shown(page);
    assert.ok(psnr(after, before) < 35);
    assert.deepEqual(
      after.subarray(0, 4 * 360 * 9),
      before.subarray(0, 4 * 360 * 9),
      "it has not turned",
    );
    assert.ok(psnr(await shown(page), after) > 60, "it stands still");
  }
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
