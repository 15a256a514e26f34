// Renders cells with WebGL 2.
import { partsOf, unpremultiply } from "../gpu/surface.js";
import { windowSize } from "./gestures.js";
import { FRAGMENT_SHADER, PARTS, VERTEX_SHADER } from "./shaders.js";
import { usedProgram } from "./program.js";

// Ground is seen at a grazing angle, where fewer samples blur it.
const ANISOTROPY = 8;

/**
 * Returns the parts that show one map as it is, but for its opacity.
 * @param {import("../texcodec.js").MapInfo} map @param {number} index
 * @returns {ReturnType<typeof partsOf>}
 */
function partsShowing({ alpha }, index) {
  const colour = { index, channel: 0, isInverted: false };
  return alpha && alpha !== "data" ? { colour, opacity: { ...colour, channel: 3 } } : { colour };
}

/**
 * Returns whether a map's texels are linear light. Floats come as sRGB already.
 * @param {import("../texcodec.js").MapInfo} [map]
 */
const arrivesLinear = (map) =>
  map?.space === "linear" && !map.range && ["colour", "emission"].includes(map.holds[0]);

/** @param {import("../gpu/surface.js").Source} [source] */
const pickOf = (source) =>
  [0, 1, 2, 3].map((channel) => (channel !== source?.channel ? 0 : source.isInverted ? -1 : 1));

/** @param {import("../texcodec.js").MapInfo} [map] */
const isVaried = (map) =>
  map?.holds[0] === "colour" && map.space === "srgb" && map.alpha !== "premultiplied";

/** Returns the shader's seed for one of 64 bits. @param {bigint} seed */
function folded(seed) {
  let high = Number(seed >> 32n);
  high = Math.imul(high ^ (high >>> 16), 0x7feb352d);
  high = Math.imul(high ^ (high >>> 15), 0x846ca68b);
  return (Number(BigInt.asUintN(32, seed)) ^ high ^ (high >>> 16)) >>> 0;
}

/**
 * @typedef {object} Scene
 * @property {number} shown The map to show if there is no `light`.
 * @property {number[] | null} light Its place, from -1 to 1 across the window.
 * @property {import("./walker.js").Eye | null} eye Set for the view of the ground.
 * @property {boolean} isTiled One tile covers the window.
 * @property {bigint | null} seed Set if the shader is to render the endless plane from that tile.
 */

/** Gives a canvas one pixel for each of the screen's. @param {WebGL2RenderingContext} gl */
export function fitToWindow(gl) {
  const canvas = /** @type {HTMLCanvasElement} */ (gl.canvas);
  [canvas.width, canvas.height] = windowSize();
  [canvas.style.width, canvas.style.height] = windowSize().map((n) => `${n / devicePixelRatio}px`);
  gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
}

export class Painter {
  /** @param {HTMLCanvasElement} canvas @param {import("../texcodec.js").Header} header
   * @param {import("../texcodec.js").Endless | null} endless */
  constructor(canvas, header, endless) {
    this.endless = endless;
    const gl = canvas.getContext("webgl2", { antialias: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error("this browser has no WebGL 2");
    if (
      header.isPicture &&
      Math.max(header.width, header.height) > gl.getParameter(gl.MAX_TEXTURE_SIZE)
    )
      throw new Error("the picture is larger than this browser can show");
    this.gl = gl;
    this.header = header;
    this.program = this.compile();
  }

  /** Compiles the shaders, at the start and after a lost context. @returns {WebGLProgram} */
  compile() {
    const program = (this.program = usedProgram(this.gl, VERTEX_SHADER, FRAGMENT_SHADER));
    if (this.endless) this.uploadTable(this.endless.table);
    return program;
  }

  /** @param {import("../texcodec.js").Mipmap} table */
  uploadTable({ data, width, height }) {
    const gl = this.gl;
    gl.activeTexture(gl.TEXTURE0 + PARTS.length);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, data);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.uniform1i(this.uniform("table"), PARTS.length);
  }

  /** @param {import("../gpu/texels.js").Uncompressed[]} maps @param {boolean} isTile */
  upload(maps, isTile) {
    const gl = this.gl;
    gl.activeTexture(gl.TEXTURE0);
    return maps.map((map) => {
      // Floats come with straight alpha already.
      if (map.alpha === "premultiplied" && !map.range) unpremultiply(map.pixels);
      const texture = gl.createTexture();
      gl.bindTexture(gl.TEXTURE_2D, texture);
      gl.texImage2D(
        gl.TEXTURE_2D,
        0,
        gl.RGBA,
        map.width,
        map.height,
        0,
        gl.RGBA,
        gl.UNSIGNED_BYTE,
        map.pixels,
      );
      gl.generateMipmap(gl.TEXTURE_2D);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
      for (const name of [gl.TEXTURE_WRAP_S, gl.TEXTURE_WRAP_T])
        gl.texParameteri(gl.TEXTURE_2D, name, isTile ? gl.REPEAT : gl.CLAMP_TO_EDGE);
      return texture;
    });
  }

  /** @param {WebGLTexture[]} textures */
  release(textures) {
    for (const texture of textures) this.gl.deleteTexture(texture);
  }

  /**
   * @param {import("./cells.js").Cell[]} cells @param {import("./camera.js").View} view
   * @param {Scene} scene
   */
  render(cells, view, { shown, light, eye, isTiled, seed }) {
    const { gl, header } = this;
    fitToWindow(gl);
    gl.clear(gl.COLOR_BUFFER_BIT);
    const parts = light ? partsOf(header.maps) : partsShowing(header.maps[shown], shown);
    gl.uniform1i(this.uniform("isLit"), light ? 1 : 0);
    gl.uniform2fv(this.uniform("light"), light ?? [0, 0]);
    gl.uniform1f(this.uniform("aspect"), innerWidth / innerHeight);
    const [colour, emission, normal] = [parts.colour, parts.emission, parts.normal].map(
      (source) => source && header.maps[source.index],
    );
    gl.uniform1f(this.uniform("greenUp"), normal?.green === "down" ? -1 : 1);
    gl.uniform1i(this.uniform("isColourLinear"), Number(arrivesLinear(colour)));
    gl.uniform1i(this.uniform("isEmissionLinear"), Number(arrivesLinear(emission)));
    for (const part of PARTS) gl.uniform4fv(this.uniform(`${part}Pick`), pickOf(parts[part]));
    gl.uniform1i(this.uniform("isGround"), Number(!!eye));
    gl.uniform1i(this.uniform("isEndless"), Number(seed !== null));
    gl.uniform1i(this.uniform("isVaried"), Number(isVaried(colour)));
    gl.uniform1ui(this.uniform("seed"), folded(seed ?? 0n));
    for (const cell of cells) {
      PARTS.forEach((part, unit) =>
        this.bind(part, unit, cell.textures[parts[part]?.index ?? -1], eye ? null : view.zoom),
      );
      if (isTiled) this.placeWhole(cell, view, eye, seed !== null);
      else this.place(cell, view);
      gl.drawArrays(gl.TRIANGLE_STRIP, 0, 4);
    }
  }

  /** @param {string} name */
  uniform(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /** @param {string} part @param {number} unit @param {WebGLTexture | undefined} texture @param {number | null} zoom Null on the ground. */
  bind(part, unit, texture, zoom) {
    const gl = this.gl;
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, texture ?? null);
    gl.uniform1i(this.uniform(`${part}Map`), unit);
    gl.uniform1i(this.uniform(`${part}Given`), texture ? 1 : 0);
    if (!texture) return;
    gl.texParameteri(
      gl.TEXTURE_2D,
      gl.TEXTURE_MAG_FILTER,
      (zoom ?? 0) < 1 ? gl.LINEAR : gl.NEAREST,
    );
    // Anisotropic filtering would override NEAREST.
    const most = gl.getExtension("EXT_texture_filter_anisotropic")?.TEXTURE_MAX_ANISOTROPY_EXT;
    if (most) gl.texParameterf(gl.TEXTURE_2D, most, zoom ? 1 : ANISOTROPY);
  }

  /** Renders one tile over the whole window. Whole texels of a far place go in as integers, which stay exact.
   * @param {import("./cells.js").Cell} cell @param {import("./camera.js").View} view
   * @param {import("./walker.js").Eye | null} eye @param {boolean} isEndless
   */
  placeWhole({ held: [, , width, height] }, { corner, size }, eye, isEndless) {
    const [gl, sides, start] = [this.gl, [width, height], eye?.place ?? corner];
    const origin = start.map((at, axis) => at - (at % (isEndless ? 1 : sides[axis])));
    const [x, y] = start.map((at, axis) => (at - origin[axis]) / sides[axis]);
    gl.uniform2iv(this.uniform("origin"), origin);
    gl.uniform4f(this.uniform("place"), -1, 1, 1, -1);
    gl.uniform4f(this.uniform("span"), x, y, x + size[0] / width, y + size[1] / height);
    gl.uniform4f(this.uniform("eye"), x, y, (eye?.height ?? 0) / width, width / height);
    gl.uniform2f(this.uniform("gaze"), eye?.heading ?? 0, eye?.pitch ?? 0);
  }

  /** Works out the position in doubles, since a shader's floats cannot tell far texels apart.
   * @param {import("./cells.js").Cell} cell @param {import("./camera.js").View} view
   */
  place({ area, held }, { corner, size }) {
    const [across, down] = [0, 1].map((axis) =>
      [area[axis], area[axis] + area[axis + 2]].map((edge) => ({
        place: ((2 * (edge - corner[axis])) / size[axis] - 1) * (axis ? -1 : 1),
        span: (edge - held[axis]) / held[axis + 2],
      })),
    );
    for (const name of /** @type {const} */ (["place", "span"]))
      this.gl.uniform4f(
        this.uniform(name),
        across[0][name],
        down[0][name],
        across[1][name],
        down[1][name],
      );
  }
}
