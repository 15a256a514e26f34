/* global THREE, TxcError, TxcLoader */
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { made, openBrowser, openScene, python, ROOT, serve, WEB } from "../support/helpers.js";

const address = await serve({ web: WEB, golden: path.join(ROOT, "tests/golden/2") });
const page = await openScene(await openBrowser(), address);

test("the manager counts each file and each error once, and errors are TxcErrors", async () => {
  fs.writeFileSync(made("text.txc"), "no texture");
  const found = await page.evaluate(async () => {
    const [progress, failed] = [[], []];
    const manager = new THREE.LoadingManager();
    manager.setURLModifier((url) => url.replace("nickname", "picture"));
    manager.onProgress = (url, done, total) => progress.push([done, total]);
    manager.onError = (url) => failed.push(url);
    const ended = new Promise((done) => (manager.onLoad = done));
    const loader = new TxcLoader(manager);
    const urls = ["/golden/nickname", "/made/absent", "/made/text", "/golden/picture-material"];
    const results = await Promise.allSettled(urls.map((url) => loader.loadAsync(`${url}.txc`)));
    await ended;
    const errors = results.slice(1).map(({ reason }) => reason);
    return {
      progress,
      failed: failed.sort(),
      codes: errors.map((error) => error instanceof TxcError && error.code),
      named: errors.map((error) => error.message.split(":")[0]).sort(),
    };
  });
  assert.deepEqual(
    found.progress,
    [1, 2, 3, 4].map((done) => [done, 4]),
  );
  assert.deepEqual(found.failed, [
    "/golden/picture-material.txc",
    "/made/absent.txc",
    "/made/text.txc",
  ]);
  assert.deepEqual(found.codes, ["not-loaded", "not-txc", "bad-argument"]);
  assert.deepEqual(found.named, found.failed);
});

test("a file that is spread over workers has the same pixels", async () => {
  python(`from PIL import Image
tall = np.tile(np.asarray(Image.open("${ROOT}/images/leaves.png").convert("RGB"))[:, :90], (7, 1, 1))[:1300]
for name, options in dict(coded={}, exact={"lossless": True}, drawn={"bpp": 0.1}).items():
    open(f"{name}.txc", "wb").write(texcodec.encode(tall, **options))`);
  for (const [url, options] of [
    ...["coded", "exact", "drawn"].map((name) => [`/made/${name}.txc`, {}]),
    ["/golden/picture-tiles.txc", {}],
    ["/golden/sample-lines.txc", { size: [200, 1100] }],
  ]) {
    const largest = await page.evaluate(
      async ([file, wanted]) => {
        const [one, three] = await Promise.all(
          [1, 3].map((n) => new TxcLoader().setWorkerLimit(n).setOptions(wanted).loadAsync(file)),
        );
        const other = three.image.data;
        return one.image.data.reduce(
          (most, value, i) => Math.max(most, Math.abs(value - other[i])),
          0,
        );
      },
      [url, options],
    );
    assert.ok(largest <= 1, `${url}: ${largest}`);
  }
});

test("the worker limit holds, and dispose cancels loads and stops the workers", async () => {
  const found = await page.evaluate(async () => {
    const [Real, alive, tasks] = [Worker, new Set(), []];
    window.Worker = class extends Real {
      postMessage(message, transfer) {
        alive.add(this);
        tasks.push(message.task);
        super.postMessage(message, transfer);
      }
      terminate() {
        alive.delete(this);
        super.terminate();
      }
    };
    const loader = new TxcLoader().setWorkerLimit(3).setOptions({ size: [64, 1100] });
    await loader.loadAsync("/golden/sample.txc");
    const [shares, count] = [tasks.filter((task) => task === "stripe").length, alive.size];
    const late = loader.loadAsync("/golden/sample.txc").catch((error) => error.code);
    loader.dispose();
    const [code, left] = [await late, alive.size];
    window.Worker = Real;
    return [shares, count, code, left, (await loader.loadAsync("/golden/sample.txc")).image.height];
  });
  assert.deepEqual(found, [3, 3, "cancelled", 0, 1100]);
});

test("a thousand calls at once all decode", async () => {
  const plain = await page.context().browser().newPage();
  await plain.goto(`${address}/web/texcodec.js`);
  const widths = await plain.evaluate(async () => {
    const { decode } = await import("/web/texcodec.js");
    const file = await (await fetch("/golden/flat.txc")).arrayBuffer();
    const all = await Promise.all(Array.from({ length: 1000 }, () => decode(file)));
    return [...new Set(all.map(([picture]) => picture.width))];
  });
  assert.deepEqual(widths, [5]);
});
