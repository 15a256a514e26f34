// Runs the page of `texcodec view`: its controls, and the loop that renders.
import { Camera } from "./camera.js";
import { Cells, levelFor } from "./cells.js";
import { canBeLit, control, inBytes, save, setUpFolding } from "./controls.js";
import { showError, withoutSharedStart } from "./controls.js";
import { Painter } from "./painter.js";
import { pngOf } from "./png.js";
import { Walker } from "./walker.js";
import { decodeInWorkers, endlessInWorker, headerInWorker } from "../workers/decoding.js";
import { Pool } from "../workers/pool.js";

// The choice of the lit material, among the maps' indices.
const LIT = -1;
// One round of the light, slow enough to follow.
const LIGHT_TURN_MILLISECONDS = 9000;

/** @type {{name: string, size: number, data: string, hasGrain: boolean}} */
const facts = JSON.parse(control("file").textContent ?? "");
const canvas = /** @type {HTMLCanvasElement} */ (document.querySelector("canvas"));

const workers = { pool: new Pool({ wasm: "../txc.wasm" }) };

/**
 * @typedef {(options: import("../texcodec.js").Options, layout: "samples" | "shown") =>
 *   Promise<import("../gpu/texels.js").Uncompressed[]>} Decode
 */

const fail = (/** @type {Error} */ error) => showError(facts.name, error);

let seed = 0n;

/** Takes the seed that was typed, or says why the last one stays. */
function readSeed() {
  const text = control("seed").value.trim();
  const isValid = /^\d+$/.test(text) && BigInt(text) < 2n ** 64n;
  if (isValid) seed = BigInt(text);
  control("seed").ariaInvalid = `${!isValid}`;
  control("warning").textContent = isValid
    ? ""
    : `A seed is a whole number from 0 to 2^64 - 1, so this is still seed ${seed}.`;
}

/** @param {import("../texcodec.js").MapInfo} map */
const rangeOf = ({ range, channels }) =>
  range && channels === 1 ? ` (${range.map((end) => +end.toPrecision(3)).join(" to ")})` : "";

/** @param {import("../texcodec.js").Header} header @param {boolean} isEndless */
function describe({ width, height, isPicture, maps }, isEndless) {
  const extent = isPicture ? `${isEndless ? "endless from " : ""}${width} x ${height}` : "endless";
  const values = maps[0].name ? "" : rangeOf(maps[0]);
  control("facts").textContent = `${inBytes(facts.size)}, ${extent}${values}`;
  if (canBeLit(maps)) control("map").append(new Option("Lit", `${LIT}`));
  const labels = withoutSharedStart(maps.map((map) => map.name || map.role));
  control("map").append(...maps.map((map, n) => new Option(labels[n] + rangeOf(map), `${n}`)));
  control("map").hidden = !canBeLit(maps);
}

/**
 * Returns the options that decode what a view of the plane shows, one texel or more to a pixel.
 * @param {import("./camera.js").View} view @returns {import("../texcodec.js").Options}
 */
function windowOf(view) {
  const level = levelFor(view);
  const [x, y] = view.corner.map((at) => Math.floor(at / 2 ** level) * 2 ** level);
  const [width, height] = view.size.map((side) => Math.ceil(side / 2 ** level) * 2 ** level);
  return { window: [x, y, width, height], endless: true, level, seed };
}

/**
 * Saves the texels of the map that is shown. Lit, or on the ground, it saves the view itself.
 * @param {Decode} decode @param {import("../texcodec.js").Options} options
 */
async function download(decode, options) {
  const [stem, index] = [facts.name.replace(/\.txc$/i, ""), Number(control("map").value)];
  if (index === LIT || control("ground").checked)
    return canvas.toBlob((blob) => blob && save(blob, `${stem}-view.png`));
  let map = (await decode(options, "samples"))[index];
  // PNG has no floats, so they are saved as they are shown.
  if (map.range) map = (await decode(options, "shown"))[index];
  save(await pngOf(map), `${[stem, map.name].filter(Boolean).join("-")}.png`);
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
  document.title = control("name").textContent = facts.name;
  const file = Uint8Array.from(atob(facts.data), (letter) => letter.charCodeAt(0));
  const header = await headerInWorker(workers, file);
  /** @type {Decode} */
  const decode = async (options, layout) =>
    /** @type {import("../gpu/texels.js").Uncompressed[]} */ (
      (await decodeInWorkers(workers, file, header, options, { layout })).maps
    );
  const endless = await endlessInWorker(workers, file);
  describe(header, !!endless);
  const [isGround, isPlain] = ["ground", "plain"].map((id) => () => control(id).checked);
  const painter = new Painter(canvas, header, endless);
  const size = endless?.size ?? [header.width, header.height];
  const camera = new Camera(
    canvas,
    size,
    !!endless,
    control("zoom"),
    control("percent"),
    () => !isGround(),
  );
  const walker = new Walker(canvas, Math.min(...size), control("walking"), isGround);
  const cells = new Cells(header, painter, decode, fail);
  const light = lightSource();
  const showsPlane = () => !!endless && !isPlain();
  // The shader lays its plane from the tile of seed 0, and so a picture that has one keeps that grain.
  const tileSeed = () => (showsPlane() || (endless && header.isPicture) ? 0n : seed);
  const hasSeeds = () => showsPlane() || !header.isPicture || (facts.hasGrain && !endless);
  control("download").onclick = () =>
    download(decode, showsPlane() ? windowOf(camera.view()) : { size, seed: tileSeed() }).catch(
      fail,
    );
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
    const eye = isGround() ? walker.at(time) : null;
    // Seen from above, parameters give their own plane, which needs no tile.
    const isTiled = !!eye || isPlain() || (!!endless && header.isPicture);
    const ready = isTiled ? cells.tile(size, tileSeed()) : cells.covering(view, seed);
    const scene = { shown, light: shown === LIT ? light(eye ? 0 : time) : null, eye, isTiled };
    const state = JSON.stringify([view, scene, cells.arrivals, `${seed}`, isPlain()]);
    if (state !== rendered)
      painter.render(ready, view, { ...scene, seed: isTiled && showsPlane() ? seed : null });
    rendered = state;
    control("zoom-label").hidden = !!eye;
    control("walking").hidden = !eye;
    control("seed-label").hidden = !hasSeeds();
    control("left").hidden = !cells.isBusy;
    canvas.ariaBusy = `${cells.isBusy}`;
    requestAnimationFrame(frame);
  }
  requestAnimationFrame(frame);
}

addEventListener("submit", (event) => event.preventDefault());
control("seed").oninput = readSeed;
setUpFolding();
start().catch(fail);
