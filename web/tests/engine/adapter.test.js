// Uses the part of the package that knows no engine, as a new adapter would.
import assert from "node:assert/strict";
import fs from "node:fs";
import path from "node:path";
import { test } from "node:test";
import { made, openBrowser, serve, texcodec, WALL, WEB } from "../support/helpers.js";

test("only the adapter imports its engine", () => {
  for (const folder of ["decoder", "engine", "gpu", "workers"])
    for (const name of fs.readdirSync(path.join(WEB, folder)))
      assert.doesNotMatch(
        fs.readFileSync(path.join(WEB, folder, name), "utf8"),
        /from "(..\/)?three/,
      );
});

test("with no engine, an image comes in the blocks that suit its slots", async () => {
  texcodec("encode", `${WALL}/normal.png`, "-o", "normal.txc", "--effort", 1);
  fs.writeFileSync(made("empty.html"), "<!doctype html>");
  const page = await (await openBrowser()).newPage();
  await page.goto(`${await serve({ web: WEB })}/made/empty.html`);
  const formats = await page.evaluate(async () => {
    const engine = await import("/web/engine.js");
    const gl = document.createElement("canvas").getContext("webgl2");
    const decoder = new engine.Decoder();
    decoder.device = engine.deviceOf(gl, { rebuildsZ: true, takesRedAlone: true });
    const file = await engine.download("normal.txc", { signal: new AbortController().signal });
    const textures = [{ extensions: { [engine.GLTF_EXTENSION]: { source: 0 } } }];
    const formatIn = async (slot) => {
      const json = { images: [{}], textures, materials: [{ [slot]: { index: 0 } }] };
      return (await engine.decodeGltfImage(decoder, json, 0, file)).first.maps[0].format;
    };
    return Promise.all(["normalTexture", "occlusionTexture", "emissiveTexture"].map(formatIn));
  });
  assert.deepEqual(formats, ["bc5", "bc4", "bc7"]);
});
