// The tests run inside the project's environment: ./run npm --prefix web test
import { execFileSync } from "node:child_process";
import fs from "node:fs";
import http from "node:http";
import os from "node:os";
import path from "node:path";
import { after } from "node:test";
import { fileURLToPath } from "node:url";
import { PNG } from "pngjs";
import { launchChromium } from "./chromium.js";

export const WEB = fileURLToPath(new URL("..", import.meta.url));
export const ROOT = path.join(WEB, "..");
export const scratch = fs.mkdtempSync(path.join(os.tmpdir(), "texcodec-web-"));
after(() => fs.rmSync(scratch, { recursive: true }));

export const golden = (name) => path.join(ROOT, "tests/golden", `${name}.txc`);
export const made = (name) => path.join(scratch, name);
export const run = (program, ...words) =>
  execFileSync(program, words.map(String), { cwd: scratch, maxBuffer: 1 << 28 });
export const texcodec = (...words) => run("texcodec", ...words, "-qf");
export const readPng = (bytes) => PNG.sync.read(bytes);

export function psnr(a, b) {
  const error = a.reduce((sum, value, i) => sum + (value - b[i]) ** 2, 0) / a.length;
  return 10 * Math.log10(255 ** 2 / error);
}

export async function openBrowser() {
  const browser = await launchChromium();
  after(() => browser.close());
  return browser;
}

/** Serves each folder under its name, on loopback. */
export async function serve(folders) {
  const types = { ".js": "text/javascript", ".html": "text/html" };
  const server = http.createServer((request, response) => {
    const [, name, ...rest] = new URL(request.url, "http://localhost").pathname.split("/");
    fs.readFile(path.join(folders[name] ?? scratch, ...rest), (error, body) => {
      const type = types[path.extname(request.url)] ?? "application/octet-stream";
      response.writeHead(error ? 404 : 200, { "content-type": type }).end(body);
    });
  });
  await new Promise((resolve) => server.listen(0, "127.0.0.1", resolve));
  after(() => server.close().closeAllConnections());
  return `http://127.0.0.1:${server.address().port}`;
}
