// The tests run inside the project's environment: ./run npm --prefix web test
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";
import { launchChromium } from "./chromium.js";
import { startServer } from "./server.js";

export const WEB = fileURLToPath(new URL("../..", import.meta.url));
export const ROOT = path.join(WEB, "..");
export const WALL = path.join(ROOT, "images/wall");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "texcodec-web-"));
after(() => fs.rmSync(scratch, { recursive: true }));

export const golden = (name) => path.join(ROOT, "tests/golden", `${name}.txc`);
export const made = (name) => path.join(scratch, name);
export const run = (program, ...words) =>
  execFileSync(program, words.map(String), { cwd: scratch, maxBuffer: 1 << 28 });
export const texcodec = (...words) => run("texcodec", ...words, "-qf");
export const readPng = (bytes) => PNG.sync.read(bytes);

export const pixels = (base64) => readPng(Buffer.from(base64, "base64")).data;
export const python = (text) => run("python", "-c", `import numpy as np, texcodec\n${text}`);

export function psnr(a, b) {
  const error = a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length;
  return 10 * Math.log10(255 ** 2 / error);
}

export async function openBrowser() {
  const browser = await launchChromium();
  after(() => browser.close());
  return browser;
}

export async function serve(folders, headers) {
  const { address, stop } = await startServer({ made: scratch, ...folders }, headers);
  after(stop);
  return address;
}

/** Opens scene.html. Whatever it logs as a warning or an error goes to `page.complaints`. */
export async function openScene(browser, address, kind = "webgl") {
  const page = Object.assign(await browser.newPage(), { complaints: [] });
  page.on("console", (line) => {
    const isNoise = /GPU stall|404|favicon/.test(line.text());
    if (["warning", "error"].includes(line.type()) && !isNoise) page.complaints.push(line.text());
  });
  await page.goto(`${address}/web/tests/support/scene.html?${kind}`);
  await page.waitForFunction(() => window.unlit);
  return page;
}
