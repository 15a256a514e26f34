// Loads the WebAssembly, and lends it out for one call at a time.
import { TxcError } from "./errors.js";
import { CODES, MAX_NAME, NO_MEMORY } from "./structs.js";

// WebAssembly's memory never shrinks, so an instance that has grown beyond this is dropped.
const KEPT_BYTES = 2 ** 27;

/** @type {string | undefined} */
let address;
/** @type {Promise<WebAssembly.Module> | undefined} */
let compiled;
/** @type {Promise<Core> | undefined} */
let current;

/** @param {string | undefined} url Of txc.wasm, if it does not lie beside this script. */
export function setWasmAddress(url) {
  if (url !== address) [address, compiled, current] = [url, undefined, undefined];
}

async function compile() {
  const url = address
    ? new URL(address, globalThis.location?.href ?? "file:///")
    : new URL("../txc.wasm", import.meta.url);
  if (url.protocol === "file:") {
    const nodeOnly = "node:fs/promises";
    const files = await import(/* webpackIgnore: true */ /* @vite-ignore */ nodeOnly);
    return WebAssembly.compile(await files.readFile(url));
  }
  const response = await fetch(url);
  if (!response.ok) throw new Error(`${url} gave ${response.status}`);
  // A browser can keep the optimised code of a stream for the next visit.
  if (response.headers.get("content-type") === "application/wasm")
    return WebAssembly.compileStreaming(response);
  return WebAssembly.compile(await response.arrayBuffer());
}

async function start() {
  try {
    const module = await (compiled ??= compile());
    return new Core((await WebAssembly.instantiate(module)).exports);
  } catch (cause) {
    compiled = current = undefined;
    const advice = "Serve the package's folder, and name it with setDecoderPath";
    throw new TxcError("no-decoder", `txc.wasm did not load. ${advice}. ${cause}`, { cause });
  }
}

/**
 * Runs `action` with the WebAssembly. What `action` allocates is freed after it.
 * @template T
 * @param {(core: Core) => T} action
 */
export async function withCore(action) {
  const core = await (current ??= start());
  try {
    return action(core);
  } finally {
    for (const held of core.held.splice(0)) core.exports.free(held);
    if (core.memory.byteLength > KEPT_BYTES) current = undefined;
  }
}

export class Core {
  /** @type {number[]} */
  held = [];

  /** @param {any} exports */
  constructor(exports) {
    this.exports = exports;
    exports._initialize();
  }

  /** @returns {ArrayBuffer} It is replaced whenever it grows. */
  get memory() {
    return this.exports.memory.buffer;
  }

  /** @param {number} status */
  check(status) {
    if (status) throw new TxcError(CODES[status], this.text(this.exports.txc_status_text(status)));
  }

  /** Returns the address of zeroed memory. @param {number} size */
  allocate(size) {
    const start = size < 2 ** 31 ? this.exports.malloc(size + 1) >>> 0 : 0;
    if (!start) this.check(NO_MEMORY);
    this.held.push(start);
    this.bytes(start, size).fill(0);
    return start;
  }

  /**
   * Copies the pieces in, back to back, and returns their address.
   * @param {import("../texcodec.js").Bytes[]} pieces
   */
  place(...pieces) {
    const start = this.allocate(pieces.reduce((sum, piece) => sum + piece.byteLength, 0));
    pieces.reduce((next, piece) => {
      const bytes = ArrayBuffer.isView(piece)
        ? new Uint8Array(piece.buffer, piece.byteOffset, piece.byteLength)
        : new Uint8Array(piece);
      this.bytes(next, bytes.length).set(bytes);
      return next + bytes.length;
    }, start);
    return start;
  }

  /** @param {number} start @param {number} size */
  bytes(start, size) {
    return new Uint8Array(this.memory, start, size);
  }

  /** @param {number} start */
  view(start) {
    return new DataView(this.memory, start);
  }

  /** @param {number} start */
  word(start) {
    return this.view(start).getUint32(0, true);
  }

  /**
   * Writes members of 32 bits.
   * @param {number} start @param {Record<string, number>} layout
   * @param {Record<string, number | boolean>} members
   */
  write(start, layout, members) {
    for (const [name, value] of Object.entries(members))
      this.view(start).setUint32(layout[name], Number(value), true);
    return start;
  }

  /** @param {number} start */
  text(start) {
    const bytes = this.bytes(start, MAX_NAME + 1);
    return new TextDecoder().decode(bytes.subarray(0, bytes.indexOf(0)));
  }
}
