/* global TxcLoader, renderer */
// node wait.js FOLDER SUBFOLDER...: for scripts/screen.py, how long three.js takes to load each set.
import fs from "node:fs";
import { fileURLToPath } from "node:url";
import { launchChromium } from "./chromium.js";
import { startServer } from "./server.js";

const ROUNDS = 7;
const [made, ...sets] = process.argv.slice(2);
const web = fileURLToPath(new URL("..", import.meta.url));
const [browser, { address, stop }] = [await launchChromium(), await startServer({ web, made })];

/** In a new page, so that starting the workers and compiling the WebAssembly count too. */
async function load(urls) {
  const { KTX2Loader } = await import("three/addons/loaders/KTX2Loader.js");
  const start = performance.now();
  const loader = urls[0].endsWith(".txc")
    ? new TxcLoader()
    : new KTX2Loader()
        .setTranscoderPath("/web/node_modules/three/examples/jsm/libs/basis/")
        .setWorkerLimit(Math.min(navigator.hardwareConcurrency, 4));
  loader.detectSupport(renderer);
  const textures = await Promise.all(urls.map((url) => loader.loadAsync(url)));
  const seconds = (performance.now() - start) / 1000;
  const levels = textures.flatMap((texture) => texture.mipmaps);
  return { seconds, memory: levels.reduce((sum, level) => sum + level.data.byteLength, 0) };
}

const results = Object.fromEntries(sets.map((set) => [set, []]));
for (let round = 0; round < ROUNDS; round++)
  for (const set of sets) {
    const page = await browser.newPage();
    await page.goto(`${address}/web/tests/support/scene.html`);
    await page.waitForFunction(() => window.unlit);
    const urls = fs.readdirSync(`${made}/${set}`).map((name) => `/made/${set}/${name}`);
    results[set].push(await page.evaluate(load, urls));
    await page.close();
  }
const median = (runs) => runs.sort((a, b) => a.seconds - b.seconds)[runs.length >> 1];
console.log(JSON.stringify(sets.map((set) => median(results[set]))));
await browser.close();
stop();
