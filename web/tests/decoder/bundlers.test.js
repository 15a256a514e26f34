// The package as apps take it in: through each bundler, and from another origin.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { nodeResolve } from "@rollup/plugin-node-resolve";
import * as esbuild from "esbuild";
import { rollup } from "rollup";
import * as vite from "vite";
import webpack from "webpack";
import { golden, made, openBrowser, scratch, serve, WEB } from "../support/helpers.js";

const browser = await openBrowser();
const address = await serve({ web: WEB });
const cdn = await serve({ web: WEB }, { "access-control-allow-origin": "*" });

const APP = `import { decode, setDecoderPath } from "texcodec";
import { TxcLoader } from "texcodec/three";
const [loader, folder] = [new TxcLoader(), new URLSearchParams(location.search).get("folder")];
if (folder) [setDecoderPath(folder), loader.setDecoderPath(folder)];
const file = fetch("/made/flat.txc").then((response) => response.arrayBuffer());
const results = [
  file.then(decode).then(([picture]) => picture.width),
  loader.loadAsync("/made/flat.txc").then((texture) => texture.image.width),
];
window.results = Promise.all(results.map((each) => each.catch((e) => e.code + ": " + e.message)));`;

const installed = made("node_modules/texcodec");
const { files: shipped } = JSON.parse(fs.readFileSync(path.join(WEB, "package.json")));
const isShipped = (name) => /\.js$|^package.json$/.test(name) || shipped.includes(name);
for (const name of fs.readdirSync(WEB).filter(isShipped))
  fs.cpSync(path.join(WEB, name), path.join(installed, name), { recursive: true });
fs.symlinkSync(path.join(WEB, "node_modules/three"), made("node_modules/three"));
fs.copyFileSync(golden("2/flat"), made("flat.txc"));
fs.writeFileSync(made("app.js"), APP);
const pageFor = (script) => `<!doctype html><script type="module" src="${script}"></script>`;
fs.writeFileSync(made("index.html"), pageFor("./app.js"));

async function resultsOf(url, folder = "") {
  const page = await browser.newPage();
  await page.goto(`${url}?folder=${folder}`);
  const results = await page.evaluate(() => window.results);
  await page.close();
  return results;
}

function withPage(name) {
  fs.writeFileSync(made(`${name}/index.html`), pageFor("./app.js"));
  return `${address}/made/${name}/index.html`;
}

test("Vite needs no settings", async () => {
  await vite.build({ root: scratch, base: "./", logLevel: "error", build: { outDir: "vite" } });
  assert.deepEqual(await resultsOf(`${address}/made/vite/index.html`), [5, 5]);
});

test("webpack needs no settings", async () => {
  const output = { path: made("webpack"), filename: "app.js" };
  const settings = { entry: made("app.js"), output, mode: "production", performance: false };
  const stats = await new Promise((done) =>
    webpack({ ...settings, optimization: { minimize: false } }, (_, result) => done(result)),
  );
  assert.deepEqual([stats.compilation.errors, stats.compilation.warnings], [[], []]);
  assert.deepEqual(await resultsOf(withPage("webpack")), [5, 5]);
});

const BUILDS = {
  esbuild: (outfile) =>
    esbuild.build({ entryPoints: [made("app.js")], bundle: true, outfile, logLevel: "error" }),
  rollup: async (file) =>
    (await rollup({ input: made("app.js"), plugins: [nodeResolve()] })).write({ file }),
};
for (const [name, build] of Object.entries(BUILDS))
  test(`${name} needs the path, and the error says so`, async () => {
    await build(made(`${name}/app.js`));
    for (const result of await resultsOf(withPage(name)))
      assert.match(result, /^no-decoder: .*setDecoderPath/);
    for (const folder of ["/web", `${cdn}/web/`])
      assert.deepEqual(await resultsOf(withPage(name), folder), [5, 5]);
  });

test("from another origin it needs no settings, under the policy that the docs give", async () => {
  const imports = {
    three: `${cdn}/web/node_modules/three/build/three.module.js`,
    texcodec: `${cdn}/web/texcodec.js`,
    "texcodec/three": `${cdn}/web/three.js`,
  };
  const map = `<script type="importmap" nonce="abc">${JSON.stringify({ imports })}</script>`;
  fs.writeFileSync(made("cdn.html"), map + pageFor("./app.js"));
  const policy = `default-src 'none'; script-src 'self' 'nonce-abc' 'wasm-unsafe-eval' ${cdn};
    connect-src 'self' ${cdn}; worker-src blob: ${cdn}`.replace("\n", "");
  const strict = await serve({}, { "content-security-policy": policy });
  assert.deepEqual(await resultsOf(`${strict}/made/cdn.html`), [5, 5]);
});
