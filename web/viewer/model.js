// Runs the page on which a lit model is seen beside its source.
import { bytesOf, pictureOf } from "./contents.js";
import { control, inBytes, save, setUpFolding, showCommand, showError } from "./controls.js";
import { followKeys, windowSize } from "./gestures.js";
import { ModelPainter } from "./model-painter.js";
import { Orbit } from "./orbit.js";

/**
 * @typedef {import("./model-painter.js").Look} Look
 * @typedef {Look & {label: string, size: number, meshBytes: number, videoMemory: number, isDefault?: boolean, command?: string, file?: number[]}} Candidate
 */

/** @type {Record<string, number>} */
const STEPS = { "[": -1, "]": 1 };
// The sine of the light's angle from the line of sight.
const LIGHT_SLANT = 0.75;

/** @type {{name: string, size: number, fileName: string, notes: string[], pieces: string[], source: Look | null, candidates: Candidate[], primitives: import("./model-painter.js").Primitive[], centre: number[], radius: number}} */
const facts = JSON.parse(control("file").textContent ?? "");
const canvas = /** @type {HTMLCanvasElement} */ (document.getElementById("model"));
const chosen = () => facts.candidates[Number(control("step").value)];
/** @type {Map<number, import("./model-painter.js").Picture>} */
const pictures = new Map();
/** @type {Set<Look>} Those whose images are decoded. */
const ready = new Set();
const notes = new Set(facts.notes);

/** Brings every text into line with the chosen file. */
function describe() {
  const { label, size, meshBytes, videoMemory, command } = chosen();
  const own = `${label}: ${inBytes(size)}`;
  const texts = {
    facts: `${own}, of which the mesh takes ${inBytes(meshBytes)}. The images take ${(videoMemory / 1e6).toFixed(1)} MB of video memory.`,
    left: `${facts.name}: ${inBytes(facts.size)}`,
    right: ready.has(chosen()) ? own : "Decoding…",
    note: [...notes].map((note) => `Note: ${note}.`).join(" "),
  };
  for (const [id, text] of Object.entries(texts))
    if (control(id).textContent !== text) control(id).textContent = text;
  showCommand(command ?? "");
  control("step").ariaValueText = own;
  document.body.style.setProperty("--split", `${control("split").value}%`);
}

function setUpControls() {
  setUpFolding();
  document.title = facts.name;
  control("step").max = `${facts.candidates.length - 1}`;
  control("step").value = `${Math.max(
    facts.candidates.findIndex((each) => each.isDefault),
    0,
  )}`;
  control("steps").hidden = facts.candidates.length < 2;
  control("saving").hidden = !chosen().file;
  for (const id of ["line", "split", "left"]) control(id).hidden = !facts.source;
  control("download").onclick = () =>
    save(new Blob(chosen().file?.map((piece) => bytesOf(facts.pieces[piece]))), facts.fileName);
  addEventListener("submit", (event) => event.preventDefault());
  followKeys((key) => {
    if (key in STEPS) control("step").stepUp(STEPS[key]);
    return key in STEPS;
  });
}

/** @param {Look} look */
async function decode(look) {
  const wanted = [...new Set(Object.values(look.images))].filter((piece) => !pictures.has(piece));
  const each = wanted.map(async (piece) =>
    pictures.set(piece, await pictureOf(facts.pieces[piece])),
  );
  if ((await Promise.allSettled(each)).some(({ status }) => status === "rejected"))
    notes.add("an image that a browser cannot read, such as KTX2, is drawn as white");
  ready.add(look);
}

function light() {
  const angle = (Number(control("light").value) * Math.PI) / 180;
  return [
    LIGHT_SLANT * Math.cos(angle),
    LIGHT_SLANT * Math.sin(angle),
    Math.sqrt(1 - LIGHT_SLANT ** 2),
  ];
}

async function start() {
  setUpControls();
  let painter = new ModelPainter(canvas, facts.primitives, pictures);
  let request = 0;
  const redraw = () => void (request ||= requestAnimationFrame(frame));
  const orbit = new Orbit(canvas, redraw);
  function frame() {
    request = 0;
    describe();
    control("percent").textContent = `Zoom ${orbit.flagZoom().toPrecision(2)}`;
    const [width, height] = windowSize();
    if (canvas.width !== width || canvas.height !== height)
      Object.assign(canvas, { width, height });
    const scene = {
      view: orbit.view(facts.centre, facts.radius),
      lens: orbit.lens(),
      light: light(),
    };
    const split = facts.source ? Math.round((width * Number(control("split").value)) / 100) : 0;
    if (facts.source) painter.draw(facts.source, [0, split], scene);
    painter.draw(chosen(), [split, width], scene);
  }
  control("reset").onclick = () => orbit.reset();
  for (const event of ["input", "click", "resize"]) addEventListener(event, redraw);
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    painter = new ModelPainter(canvas, facts.primitives, pictures);
    redraw();
  });
  for (const look of [chosen(), facts.source, ...facts.candidates]) {
    if (look) await decode(look);
    redraw();
  }
  document.body.dataset.decoded = "true";
}

start().catch((error) => showError(facts.name, error));
