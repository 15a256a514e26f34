// Draws a model's triangles with the materials and images of one of its files.
import { bytesOf } from "./contents.js";
import { MODEL_FRAGMENT_SHADER, MODEL_SLOTS, MODEL_VERTEX_SHADER } from "./model-shaders.js";
import { usedProgram } from "./program.js";

/**
 * @typedef {{image: number, uvSet: number, matrix: number[], wraps: number[], showsSquares: boolean}} Slot
 * @typedef {{baseColour: number[], emission: number[], surface: number[], cutoff: number, isBlended: boolean, isUnlit: boolean, slots: Record<string, Slot>}} Material
 * @typedef {{materials: Material[], images: Record<number, number>}} Look Each image is the number of a piece of the page.
 * @typedef {{material: number, indices: string, matrices: string, attributes: Record<string, {width: number, data: string}>}} Primitive
 * @typedef {{width: number, height: number, pixels: any}} Picture
 */

const MATRIX_LENGTH = 16;
const BACKGROUND = 0.25;
const ANISOTROPY = 8;
const WHITE_PIECE = -1;
/** @type {Slot} */
const NO_SLOT = { image: -1, uvSet: 0, matrix: [1, 0, 0, 1, 0, 0], wraps: [], showsSquares: false };

export class ModelPainter {
  /** @type {Map<string, WebGLTexture>} */
  #textures = new Map();

  /** @param {HTMLCanvasElement} canvas @param {Primitive[]} primitives @param {Map<number, Picture>} pictures Those that are decoded so far, by their piece. */
  constructor(canvas, primitives, pictures) {
    const gl = canvas.getContext("webgl2", { alpha: false, preserveDrawingBuffer: true });
    if (!gl) throw new Error("this browser has no WebGL 2");
    this.gl = gl;
    this.pictures = pictures;
    pictures.set(WHITE_PIECE, { width: 1, height: 1, pixels: new Uint8Array(4).fill(255) });
    this.program = usedProgram(gl, MODEL_VERTEX_SHADER, MODEL_FRAGMENT_SHADER);
    this.parts = primitives.map((each) => this.#uploaded(each));
    gl.uniform1iv(this.#at("maps"), [...Object.keys(MODEL_SLOTS).keys()]);
    gl.vertexAttrib4f(gl.getAttribLocation(this.program, "COLOR_0"), 1, 1, 1, 1);
    gl.enable(gl.DEPTH_TEST);
    gl.enable(gl.SCISSOR_TEST);
    gl.blendFunc(gl.SRC_ALPHA, gl.ONE_MINUS_SRC_ALPHA);
    gl.clearColor(BACKGROUND, BACKGROUND, BACKGROUND, 1);
  }

  /**
   * @param {Look} look @param {number[]} columns The first one to draw, and the one after the last.
   * @param {{view: Float32Array, lens: number[], light: number[]}} scene
   */
  draw(look, [from, to], { view, lens, light }) {
    const gl = this.gl;
    gl.viewport(0, 0, gl.canvas.width, gl.canvas.height);
    gl.scissor(from, 0, to - from, gl.canvas.height);
    gl.depthMask(true);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT);
    gl.uniformMatrix4fv(this.#at("view"), false, view);
    gl.uniform4fv(this.#at("lens"), lens);
    gl.uniform3fv(this.#at("light"), light);
    for (const isBlended of [false, true]) {
      gl[isBlended ? "enable" : "disable"](gl.BLEND);
      gl.depthMask(!isBlended);
      for (const { material, vertices, count, matrices } of this.parts) {
        const own = /** @type {Material} */ (look.materials.at(material));
        if (own.isBlended !== isBlended) continue;
        this.#use(own, look);
        gl.bindVertexArray(vertices);
        for (let start = 0; start < matrices.length; start += MATRIX_LENGTH) {
          gl.uniformMatrix4fv(this.#at("world"), false, matrices, start, MATRIX_LENGTH);
          gl.drawElements(gl.TRIANGLES, count, gl.UNSIGNED_INT, 0);
        }
      }
    }
  }

  /** @param {string} name */
  #at(name) {
    return this.gl.getUniformLocation(this.program, name);
  }

  /** @param {Primitive} primitive */
  #uploaded({ material, indices, matrices, attributes }) {
    const gl = this.gl;
    const [vertices, order] = [gl.createVertexArray(), new Uint32Array(bytesOf(indices).buffer)];
    gl.bindVertexArray(vertices);
    for (const [name, { width, data }] of Object.entries(attributes)) {
      const location = gl.getAttribLocation(this.program, name);
      gl.bindBuffer(gl.ARRAY_BUFFER, gl.createBuffer());
      gl.bufferData(gl.ARRAY_BUFFER, bytesOf(data), gl.STATIC_DRAW);
      gl.enableVertexAttribArray(location);
      gl.vertexAttribPointer(location, width, gl.FLOAT, false, 0, 0);
    }
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, gl.createBuffer());
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, order, gl.STATIC_DRAW);
    return {
      material,
      vertices,
      count: order.length,
      matrices: new Float32Array(bytesOf(matrices).buffer),
    };
  }

  /** @param {Material} material @param {Look} look */
  #use({ baseColour, emission, surface, cutoff, isUnlit, slots }, look) {
    const gl = this.gl;
    const slotOf = (/** @type {string} */ name) =>
      this.pictures.has(look.images[slots[name]?.image]) ? slots[name] : NO_SLOT;
    const own = Object.keys(MODEL_SLOTS).map(slotOf);
    const hasNormals = slotOf("normalTexture") !== NO_SLOT;
    gl.uniform4fv(this.#at("baseColour"), baseColour);
    gl.uniform3fv(this.#at("emission"), emission);
    gl.uniform4f(
      this.#at("surface"),
      surface[0],
      surface[1],
      hasNormals ? surface[2] : 0,
      surface[3],
    );
    gl.uniform1f(this.#at("cutoff"), cutoff);
    gl.uniform1i(this.#at("isUnlit"), Number(isUnlit));
    gl.uniform1iv(
      this.#at("uvSets"),
      own.map((slot) => slot.uvSet),
    );
    gl.uniformMatrix3x2fv(
      this.#at("transforms"),
      false,
      own.flatMap((slot) => slot.matrix),
    );
    Object.values(MODEL_SLOTS).forEach((isColour, unit) => {
      const { image, wraps, showsSquares } = own[unit];
      gl.activeTexture(gl.TEXTURE0 + unit);
      this.#bind(look.images[image] ?? WHITE_PIECE, isColour);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_S, wraps[0] ?? gl.REPEAT);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_WRAP_T, wraps[1] ?? gl.REPEAT);
      gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, showsSquares ? gl.NEAREST : gl.LINEAR);
    });
  }

  /** @param {number} piece @param {boolean} isColour */
  #bind(piece, isColour) {
    const [gl, key] = [this.gl, `${piece} ${isColour}`];
    const known = this.#textures.get(key);
    const texture = known ?? gl.createTexture();
    gl.bindTexture(gl.TEXTURE_2D, texture);
    if (known) return;
    this.#textures.set(key, texture);
    const { width, height, pixels } = /** @type {Picture} */ (this.pictures.get(piece));
    const format = isColour ? gl.SRGB8_ALPHA8 : gl.RGBA8;
    gl.texImage2D(gl.TEXTURE_2D, 0, format, width, height, 0, gl.RGBA, gl.UNSIGNED_BYTE, pixels);
    gl.generateMipmap(gl.TEXTURE_2D);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.LINEAR_MIPMAP_LINEAR);
    const slanted = gl.getExtension("EXT_texture_filter_anisotropic");
    if (slanted) gl.texParameterf(gl.TEXTURE_2D, slanted.TEXTURE_MAX_ANISOTROPY_EXT, ANISOTROPY);
  }
}
