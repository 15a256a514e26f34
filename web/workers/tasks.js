// Runs in each worker of pool.js, and does the tasks that are posted to it. The build joins it with
// its imports as worker.js.
import { blocksOf, withTiling } from "../decoder/blocks.js";
import { setWasmAddress, withCore } from "../decoder/core.js";
import { endlessOf, open, previewOf } from "../decoder/header.js";
import { picturesOf, stripeOf } from "../decoder/pictures.js";
import { layerOf } from "../gpu/layer.js";
import { texelsOf } from "../gpu/texels.js";

/** @type {Record<string, (core: import("../decoder/core.js").Core, message: any) => unknown>} */
const TASKS = {
  start: () => null,
  preview: (core, { file }) => previewOf(core, file),
  header: (core, { file }) => open(core, file).header,
  endless: (core, { file }) => endlessOf(open(core, file)),
  stripe: (core, { file, options, rows }) => stripeOf(open(core, file), options, rows),
  layer(core, { file, options, size, format }) {
    const { maps, leftOut } = layerOf(picturesOf(open(core, file), options), size);
    const tiling = { tilesAcross: true, tilesDown: true };
    return {
      maps: maps.map((m) => (format ? blocksOf(core, m, format, tiling, false) : m)),
      leftOut,
    };
  },
  decode(core, { file, options, texelOptions, stripes }) {
    const opened = open(core, file);
    const header = withTiling(opened.header, options);
    return {
      header,
      ...texelsOf(core, picturesOf(opened, options, stripes), header, texelOptions),
    };
  },
};

/** @param {any} value @returns {ArrayBufferLike[]} */
function buffersIn(value) {
  if (ArrayBuffer.isView(value)) return [value.buffer];
  return value && typeof value === "object" ? Object.values(value).flatMap(buffersIn) : [];
}

addEventListener("message", async ({ data }) => {
  try {
    setWasmAddress(data.wasm);
    const result = await withCore((core) => TASKS[data.task](core, data));
    postMessage({ result }, { transfer: [...new Set(buffersIn(result))] });
  } catch (error) {
    const { message, code = "no-memory" } = /** @type {import("../decoder/errors.js").TxcError} */ (
      error
    );
    postMessage({ failure: { message, code } });
  }
});
