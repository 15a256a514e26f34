// The script of each worker of pool.js.
import { asDrawn } from "./decoder/blocks.js";
import { setWasmAddress, withCore } from "./decoder/core.js";
import { endlessOf, open } from "./decoder/header.js";
import { picturesOf, shareOf } from "./decoder/pictures.js";
import { texelsOf } from "./gpu/texels.js";

/** @type {Record<string, (core: import("./decoder/core.js").Core, message: any) => unknown>} */
const TASKS = {
  start: () => null,
  header: (core, { file }) => open(core, file).header,
  endless: (core, { file }) => endlessOf(open(core, file)),
  share: (core, { file, options, rows }) => shareOf(open(core, file), options, rows),
  decode(core, { file, options, wish, shares }) {
    const opened = open(core, file);
    const header = asDrawn(opened.header, options);
    return { header, ...texelsOf(core, picturesOf(opened, options, shares), header, wish) };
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
    const { message, code = "no-memory" } = /** @type {import("./decoder/errors.js").TxcError} */ (
      error
    );
    postMessage({ failure: { message, code } });
  }
});
