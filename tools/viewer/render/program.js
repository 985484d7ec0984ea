import { SOURCES } from "./shaders.js";

/** @typedef {Record<string, number | number[]>} Uniforms */

export class Program {
  /** @type {Map<string, {type: number, location: WebGLUniformLocation | null}>} */
  #uniforms = new Map();

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {keyof typeof SOURCES} name
   * @param {boolean} isCut
   */
  constructor(gl, name, isCut) {
    this.gl = gl;
    this.handle = gl.createProgram();
    const start = `#version 300 es\nprecision highp float;\n${isCut ? "#define CUT" : ""}\n`;
    const shaders = [gl.VERTEX_SHADER, gl.FRAGMENT_SHADER].map((type, stage) => {
      const shader = /** @type {WebGLShader} */ (gl.createShader(type));
      gl.shaderSource(shader, start + SOURCES[name][stage]);
      gl.compileShader(shader);
      gl.attachShader(this.handle, shader);
      return shader;
    });
    gl.linkProgram(this.handle);
    if (!gl.getProgramParameter(this.handle, gl.LINK_STATUS)) {
      const logs = shaders.map((shader) => gl.getShaderInfoLog(shader));
      throw new Error(`the ${name} shader failed: ${logs.join("")}${gl.getProgramInfoLog(this.handle)}`);
    }
    for (let at = gl.getProgramParameter(this.handle, gl.ACTIVE_UNIFORMS); at-- > 0; ) {
      const { name, type } = /** @type {WebGLActiveInfo} */ (gl.getActiveUniform(this.handle, at));
      this.#uniforms.set(name, { type, location: gl.getUniformLocation(this.handle, name) });
    }
  }

  /** @param {Uniforms} uniforms Those that it does not have are passed over. */
  use(uniforms) {
    const { gl } = this;
    gl.useProgram(this.handle);
    for (const [name, value] of Object.entries(uniforms)) {
      const { type, location } = this.#uniforms.get(name) ?? {};
      if (!location) continue;
      if (typeof value === "number") gl[type === gl.FLOAT ? "uniform1f" : "uniform1i"](location, value);
      else if (type === gl.FLOAT_MAT4) gl.uniformMatrix4fv(location, false, value);
      else if (type === gl.FLOAT_MAT3) gl.uniformMatrix3fv(location, false, value);
      else gl[type === gl.FLOAT_VEC2 ? "uniform2fv" : "uniform4fv"](location, value);
    }
  }
}
