// Runs the page of `texcodec view`: its controls, and the loop that renders.
import { Camera } from "./camera.js";
import { Cells } from "./cells.js";
import { Painter } from "./painter.js";
import { pngOf } from "./png.js";
import { Walker } from "./walker.js";
import { decodeInWorkers, endlessInWorker, headerInWorker } from "../workers/decoding.js";
import { Pool } from "../workers/pool.js";
import { partsOf } from "../gpu/surface.js";

// The choice of the lit material, among the maps' indices.
const LIT = -1;
// One round of the light, slow enough to follow.
const LIGHT_TURN_MILLISECONDS = 9000;

/** @param {string} id */
const control = (id) => /** @type {HTMLInputElement} */ (document.getElementById(id));
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));

const workers = { pool: new Pool({ wasm: "../txc.wasm" }) };

/**
 * @typedef {(options: import("../texcodec.js").Options, layout: "samples" | "shown") =>
 *   Promise<import("../gpu/texels.js").Uncompressed[]>} Decode
 */

/** @param {Error} error */
function showError(error) {
  control("error").textContent = `${control("name").textContent}: ${error.message}`;
  control("error").hidden = false;
}

function seed() {
  const text = control("seed").value;
  return /^\d{1,19}$/.test(text) ? BigInt(text) : 0n;
}

/** @param {import("../texcodec.js").MapInfo} map */
const rangeOf = ({ range, channels }) =>
  range && channels === 1 ? ` (${range.map((end) => +end.toPrecision(3)).join(" to ")})` : "";

/** @param {import("../texcodec.js").Header} header @param {number} size @param {boolean} isEndless */
function describe({ width, height, isPicture, maps }, size, isEndless) {
  const extent = isPicture ? `${isEndless ? "endless from " : ""}${width} x ${height}` : "endless";
  const isMaterial = maps[0].name !== "";
  const values = isMaterial ? "" : rangeOf(maps[0]);
  control("facts").textContent = `${size.toLocaleString("en")} bytes, ${extent}${values}`;
  if (isMaterial) control("map").append(new Option("Lit", `${LIT}`));
  control("map").append(
    ...maps.map((map, index) => new Option(map.name + rangeOf(map), `${index}`)),
  );
  control("map").hidden = !isMaterial;
}

/**
 * Saves the chosen map at the source's size, which from parameters is a tile.
 * @param {Decode} decode
 */
async function download(decode) {
  const maps = await decode({ seed: seed() }, "samples");
  const chosen = Number(control("map").value);
  const index = chosen === LIT ? (partsOf(maps).colour?.index ?? 0) : chosen;
  // PNG has no floats, so they are saved as they are shown.
  const shown = maps[index].range && (await decode({ seed: seed() }, "shown"));
  const map = shown ? shown[index] : maps[index];
  const link = document.createElement("a");
  link.download = `${[document.title.replace(/\.txc$/i, ""), map.name].filter(Boolean).join("-")}.png`;
  link.href = URL.createObjectURL(await pngOf(map));
  link.click();
}

/**
 * Returns a function that gives the light's position at a time. The light is at the pointer while
 * that hovers, and otherwise goes round.
 */
function lightSource() {
  /** @type {number[] | null} */
  let held = null;
  canvas.addEventListener("pointerleave", () => (held = null));
  canvas.addEventListener("pointermove", ({ clientX, clientY }) => {
    held = [(2 * clientX) / innerWidth - 1, 1 - (2 * clientY) / innerHeight];
  });
  return (/** @type {number} */ time) => {
    const angle = (2 * Math.PI * time) / LIGHT_TURN_MILLISECONDS;
    return held ?? [0.7 * Math.cos(angle), 0.7 * Math.sin(angle)];
  };
}

async function start() {
  const { name, size, data } = JSON.parse(control("file").textContent ?? "");
  document.title = control("name").textContent = name;
  const file = Uint8Array.from(atob(data), (letter) => letter.charCodeAt(0));
  const header = await headerInWorker(workers, file);
  /** @type {Decode} */
  const decode = async (options, layout) =>
    /** @type {import("../gpu/texels.js").Uncompressed[]} */ (
      (await decodeInWorkers(workers, file, header, options, { layout })).maps
    );
  const endless = await endlessInWorker(workers, file);
  describe(header, size, !!endless);
  const isGround = () => control("ground").checked;
  const painter = new Painter(canvas, header, endless);
  const plane = endless
    ? { ...header, isPicture: false, tilesAcross: true, tilesDown: true }
    : header;
  const camera = new Camera(canvas, plane, control("zoom"), control("percent"), () => !isGround());
  const walker = new Walker(canvas, Math.min(...(endless?.size ?? [header.width])), isGround);
  control("plain-label").hidden = !endless;
  control("ground").onchange = control("plain").onchange = () => canvas.focus();
  const cells = new Cells(header, painter, decode, showError);
  const light = lightSource();
  control("download").onclick = () => download(decode).catch(showError);
  let rendered = "";
  // Without this the browser would not give the context back.
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    painter.compile();
    cells.ready.clear();
    rendered = "";
  });
  /** @param {number} time */
  function frame(time) {
    const [view, shown] = [camera.view(), Number(control("map").value)];
    const [eye, isPlain] = [isGround() ? walker.at(time) : null, control("plain").checked];
    // Seen from above, parameters give their own plane, which needs no tile.
    const isTiled = eye || isPlain || (endless && header.isPicture);
    const tileSize = endless?.size ?? [header.width, header.height];
    const ready = isTiled ? cells.tile(tileSize) : cells.covering(view, seed());
    const lamp = shown === LIT ? light(eye ? 0 : time) : null;
    const scene = {
      shown,
      light: lamp,
      eye,
      isTiled: !!isTiled,
      seed: endless && isTiled && !isPlain ? seed() : null,
    };
    const state = JSON.stringify([
      view,
      { ...scene, seed: `${scene.seed}` },
      cells.arrivals,
      `${seed()}`,
    ]);
    if (state !== rendered) painter.render(ready, view, scene);
    control("zoom-label").hidden = !!eye;
    rendered = state;
    canvas.ariaBusy = `${cells.isBusy}`;
    requestAnimationFrame(frame);
  }
  requestAnimationFrame(frame);
}

addEventListener("submit", (event) => event.preventDefault());
start().catch(showError);
