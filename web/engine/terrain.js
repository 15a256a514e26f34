// Decodes the layers of a terrain, and the table of an endless file.
import { TxcError } from "../decoder/errors.js";
import { BLOCK_SIDE } from "../decoder/formats.js";
import { NOT_ENDLESS } from "../decoder/requests.js";
import { anyDevice } from "./device.js";

/** @typedef {{url: string, run: (message: object) => Promise<any>}} File `run` has a worker do a task on it. */

/**
 * Resolves to each layer's table and its two packed maps, all at the size of the largest.
 * @param {File[]} files @param {import("./decoder.js").Decoder} decoder
 */
export async function decodeLayers(files, decoder) {
  const found = await Promise.all(files.map(endlessOf));
  const { maxSize: most, formats } = decoder.device ?? anyDevice();
  const maxSize = Math.max(Math.min(decoder.maxSize, most), BLOCK_SIDE);
  const size = [0, 1].map((axis) => {
    let side = Math.max(...found.map((each) => each.size[axis]));
    while (side > maxSize) side >>= 1;
    return Math.ceil(side / BLOCK_SIDE) * BLOCK_SIDE;
  });
  const layers = await Promise.all(
    files.map(async (file, n) => {
      const options = { size: found[n].size, maxSize };
      const { maps, leftOut } = await file.run({
        task: "layer",
        options,
        size,
        format: formats?.any,
      });
      if (leftOut.length) console.warn(`${file.url}: a terrain has no ${leftOut.join(" or ")}`);
      return maps;
    }),
  );
  return { tables: found.map((each) => each.table), layers };
}

/** Resolves to a file's table, or rejects if it has none. @param {File} file */
export async function endlessOf(file) {
  /** @type {import("../texcodec.js").Endless | null} */
  const endless = await file.run({ task: "endless" });
  if (!endless) throw new TxcError("bad-argument", `${file.url}: ${NOT_ENDLESS}`);
  return endless;
}
