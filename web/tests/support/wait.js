/* global TxcLoader, renderer */
// Times how long three.js takes to load each set of files through a slow line, for scripts/screen.py.
//
//     node wait.js BITS_PER_SECOND FOLDER SUBFOLDER...
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { launchChromium } from "./chromium.js";
import { startServer } from "./server.js";
import { startThrottledServer } from "./throttled.js";

const ROUNDS = 15;
// A new page is left alone for this long, so that its own start-up is not timed.
const SETTLING_MILLISECONDS = 300;
const [speed, made, ...sets] = process.argv.slice(2);
const web = fileURLToPath(new URL("../..", import.meta.url));
const browser = await launchChromium();
const [site, line] = [
  await startServer({ web, made }),
  await startThrottledServer(made, Number(speed)),
];

/** Runs in a new page, so that starting the workers and compiling the WebAssembly count too. */
async function load(urls) {
  const { KTX2Loader } = await import("three/addons/loaders/KTX2Loader.js");
  const start = performance.now();
  const seconds = () => (performance.now() - start) / 1000;
  const hasPreviews = urls[0].includes("/preview/");
  const loader = urls[0].endsWith(".txc")
    ? new TxcLoader()
    : new KTX2Loader()
        .setTranscoderPath("/web/node_modules/three/examples/jsm/libs/basis/")
        .setWorkerLimit(Math.min(navigator.hardwareConcurrency, 4));
  loader.detectSupport(renderer);
  const early = [];
  let shown;
  function watch() {
    if (early.every((texture) => texture.image.width)) shown = seconds();
    else setTimeout(watch);
  }
  if (hasPreviews) setTimeout(watch);
  const textures = await Promise.all(
    urls.map((url) => new Promise((done, fail) => early.push(loader.load(url, done, null, fail)))),
  );
  const sharp = seconds();
  const levels = textures.flatMap((texture) => texture.mipmaps);
  const memory = levels.reduce((sum, level) => sum + level.data.byteLength, 0);
  return { shown: shown ?? sharp, sharp, memory };
}

const results = Object.fromEntries(sets.map((set) => [set, []]));
for (let round = 0; round < ROUNDS; round++)
  for (const set of sets) {
    const page = await browser.newPage();
    await page.goto(`${site.address}/web/tests/support/scene.html`);
    await page.waitForFunction(() => window.unlit);
    await page.waitForTimeout(SETTLING_MILLISECONDS);
    const urls = fs.readdirSync(`${made}/${set}`).map((name) => `${line.address}/${set}/${name}`);
    results[set].push(await page.evaluate(load, urls));
    await page.close();
  }
const median = (runs, key) => runs.map((run) => run[key]).sort((a, b) => a - b)[runs.length >> 1];
const medians = (runs) => Object.fromEntries(Object.keys(runs[0]).map((k) => [k, median(runs, k)]));
console.log(JSON.stringify(sets.map((set) => medians(results[set]))));
await browser.close();
site.stop();
line.stop();
