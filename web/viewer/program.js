// Compiles a pair of shaders.

/** Returns the program, which is then in use. @param {WebGL2RenderingContext} gl @param {string} vertex @param {string} fragment */
export function usedProgram(gl, vertex, fragment) {
  const program = gl.createProgram();
  for (const kind of [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER]) {
    const shader = /** @type {WebGLShader} */ (gl.createShader(kind));
    gl.shaderSource(shader, kind === gl.VERTEX_SHADER ? vertex : fragment);
    gl.compileShader(shader);
    gl.attachShader(program, shader);
  }
  gl.linkProgram(program);
  if (!gl.getProgramParameter(program, gl.LINK_STATUS))
    throw new Error("the shaders do not compile here");
  gl.useProgram(program);
  return program;
}
