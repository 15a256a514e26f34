// Shows one side of the comparison, on a canvas of its own.
import { Painter } from "./painter.js";

/**
 * @typedef {object} Content What a side can show.
 * @property {import("../texcodec.js").Header} header
 * @property {import("../texcodec.js").Endless | null} endless Set if it is shown as an endless plane.
 * @property {import("../gpu/texels.js").Uncompressed[]} maps
 */

export class Side {
  /** @type {WebGLTexture[]} */
  #textures = [];
  /** @type {Content | undefined} */
  #content;
  #rendered = "";

  /** @param {HTMLCanvasElement} canvas @param {import("../texcodec.js").Header} header */
  constructor(canvas, header) {
    this.painter = new Painter(canvas, header, null);
    // Without this the browser would not give the context back.
    canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
    canvas.addEventListener("webglcontextrestored", () => {
      this.painter.compile();
      this.#content = undefined;
    });
  }

  /**
   * Renders, unless the same is on the canvas already. `name` is that of the map to show if unlit.
   * @param {Content} content @param {import("./camera.js").View} view
   * @param {Omit<import("./painter.js").Scene, "seed" | "shown"> & {name: string}} scene
   */
  show(content, view, scene) {
    if (content !== this.#content) this.#load(content);
    const state = JSON.stringify([view, scene]);
    if (state === this.#rendered) return;
    this.#rendered = state;
    const { header, maps, endless } = content;
    const { width, height } = endless ? maps[0] : header;
    const area = [0, 0, width, height];
    const cell = /** @type {import("./cells.js").Cell} */ ({
      area,
      held: area,
      textures: this.#textures,
    });
    const shown = Math.max(
      maps.findIndex((map) => map.name === scene.name),
      0,
    );
    this.painter.render([cell], view, { ...scene, shown, seed: endless ? 0n : null });
  }

  /** @param {Content} content */
  #load(content) {
    const { painter } = this;
    painter.release(this.#textures);
    Object.assign(painter, { header: content.header, endless: content.endless });
    if (content.endless) painter.uploadTable(content.endless.table);
    [this.#content, this.#rendered] = [content, ""];
    this.#textures = painter.upload(content.maps, true);
  }
}
