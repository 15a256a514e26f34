// Runs the page on which a source is seen beside its candidate files.
import { Camera, naturalZoom } from "./camera.js";
import { canBeLit, control, inBytes, save, setUpFolding } from "./controls.js";
import { showCommand, showError, withoutSharedStart } from "./controls.js";
import { followKeys } from "./gestures.js";
import { bytesOf, contentOfFile, contentOfImages } from "./contents.js";
import { Side } from "./side.js";
import { Walker } from "./walker.js";

/**
 * @typedef {import("./side.js").Content} Content
 * @typedef {object} Candidate
 * @property {string} label
 * @property {boolean} isDefault
 * @property {boolean} isEndlessChoice
 * @property {string} data In base 64.
 * @property {number} videoMemory
 * @property {string} warning
 * @property {string} command
 * @property {{label: string, size: number, images: Record<string, string>} | null} peer
 * @typedef {Candidate & {file: Uint8Array<ArrayBuffer>, content?: Content, peerContent?: Content}} Loaded
 */

// The value of the lit surface among the maps. No map's name has a slash.
const LIT = "/";
// How far from the middle of the window the light stands, in halves of the window.
const LIGHT_DISTANCE = 0.7;
/** @type {Record<string, string>} The box that each key ticks. */
const SWITCHES = { a: "peer", d: "difference", g: "ground" };
/** @type {Record<string, number>} */
const STEPS = { "[": -1, "]": 1 };

/** @param {string} id */
const canvas = (id) => /** @type {HTMLCanvasElement} */ (document.getElementById(id));

/** @type {{name: string, fileName: string, note: string, source: Record<string, string>, meanings: Record<string, string>, candidates: Candidate[]}} */
const facts = JSON.parse(control("file").textContent ?? "");
/** @type {Loaded[]} */
const candidates = facts.candidates.map((each) => ({ ...each, file: bytesOf(each.data) }));
const chosen = () => candidates[Number(control("step").value)];
/** @param {string} id */
const isOn = (id) => control(id).checked && !control(id).disabled;

/** Brings every text and control into line with the chosen file. */
function describe() {
  const { label, file, videoMemory, warning, command, peer } = chosen();
  control("peer").disabled = !peer;
  control("difference").disabled = !peer || isOn("ground");
  const own = `${label}: ${inBytes(file.length)}`;
  const texts = {
    facts: `${own}, and ${(videoMemory / 1e6).toFixed(2)} MB of video memory`,
    warning: warning && `Warning: ${warning}.`,
    left: isOn("difference")
      ? "The difference, 8 times brighter"
      : `${facts.name}${peer && !isOn("ground") ? "" : ", tiled"}`,
    right: peer && isOn("peer") ? `${peer.label}: ${inBytes(peer.size)}` : own,
  };
  for (const [id, text] of Object.entries(texts)) control(id).textContent = text;
  showCommand(command);
  control("walking").hidden = !isOn("ground");
  control("step").ariaValueText = own;
  control("stage").classList.toggle("difference", isOn("difference"));
  control("line").hidden = control("split").hidden = isOn("difference");
  control("zoom-label").hidden = isOn("ground");
  control("light-label").hidden = isOn("ground") || control("map").value !== LIT;
  document.body.style.setProperty("--split", `${control("split").value}%`);
}

/** @param {import("../texcodec.js").MapInfo[]} maps */
function listMaps(maps) {
  if (canBeLit(maps)) control("map").append(new Option("Lit", LIT));
  const labels = withoutSharedStart(Object.keys(facts.meanings));
  Object.entries(facts.meanings).forEach(([name, meaning], n) =>
    control("map").append(new Option(name ? `${labels[n]} (${meaning})` : `As ${meaning}`, name)),
  );
  describe();
}

function setUpControls() {
  setUpFolding();
  document.title = facts.name;
  control("note").textContent = facts.note;
  control("step").max = `${candidates.length - 1}`;
  control("step").value = `${Math.max(
    candidates.findIndex((each) => each.isDefault),
    0,
  )}`;
  const endless = candidates.findIndex((each) => each.isEndlessChoice);
  control("ground-label").hidden = control("ground").disabled = endless < 0;
  control("ground").addEventListener("input", () => {
    if (isOn("ground")) control("step").value = `${endless}`;
  });
  control("download").onclick = () => save(new Blob([chosen().file]), facts.fileName);
  addEventListener("input", describe);
  addEventListener("submit", (event) => event.preventDefault());
  followKeys((key) => {
    // On the ground, A and D walk.
    const isSwitch = key in SWITCHES && !(isOn("ground") && key !== "g");
    if (isSwitch) control(SWITCHES[key]).click();
    if (key in STEPS) control("step").stepUp(STEPS[key]);
    describe();
    return isSwitch || key in STEPS;
  });
  describe();
}

/** Decodes every candidate, always the one nearest to the chosen next. @param {Content} source */
async function decodeAll(source) {
  const waiting = new Set(candidates.keys());
  while (waiting.size) {
    const distance = (/** @type {number} */ n) => Math.abs(n - Number(control("step").value));
    const next = [...waiting].reduce((a, b) => (distance(b) < distance(a) ? b : a));
    const candidate = candidates[next];
    waiting.delete(next);
    candidate.content ??= await contentOfFile(candidate.file);
    if (candidate.peer)
      candidate.peerContent = await contentOfImages(candidate.peer.images, source.header);
  }
  document.body.dataset.decoded = "true";
}

function light() {
  const angle = (Number(control("light").value) * Math.PI) / 180;
  return [LIGHT_DISTANCE * Math.cos(angle), LIGHT_DISTANCE * Math.sin(angle)];
}

async function start() {
  setUpControls();
  const picture = chosen().peer
    ? chosen()
    : /** @type {Loaded} */ (candidates.find((each) => each.peer));
  const { header } = (picture.content = await contentOfFile(picture.file));
  const source = await contentOfImages(facts.source, header);
  const [left, right] = ["source", "result"].map((id) => new Side(canvas(id), header));
  listMaps(header.maps);
  const [surface, sides] = [canvas("source"), [header.width, header.height]];
  const camera = new Camera(
    surface,
    sides,
    false,
    control("zoom"),
    control("percent"),
    () => !isOn("ground"),
  );
  camera.zoomBy(naturalZoom() / camera.zoom);
  const walker = new Walker(surface, Math.min(...sides), control("walking"), () => isOn("ground"));
  /** @param {number} time */
  function frame(time) {
    const [{ content, peerContent, peer }, name] = [chosen(), control("map").value];
    const result = isOn("peer") ? peerContent : content;
    const eye = isOn("ground") ? walker.at(time) : null;
    const scene = { name, light: name === LIT ? light() : null, eye, isTiled: !!eye || !peer };
    left.show(source, camera.view(), scene);
    if (result) right.show(result, camera.view(), scene);
    canvas("result").style.opacity = result ? "1" : "0.2";
    canvas("source").ariaBusy = `${!result}`;
    requestAnimationFrame(frame);
  }
  requestAnimationFrame(frame);
  await decodeAll(source);
}

start().catch((error) => showError(facts.name, error));
