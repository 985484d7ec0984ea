// The cells of a zone as the GPU holds them: textures of nodes, faces and cells, and lists of faces.

import { TEXTURE_WIDTH } from "./shaders.js";
/** @import { Check } from "../check/check.js" */
/** @import { Zone } from "../check/zone.js" */

/** @typedef {"shell" | "all" | "flagged"} Selection */

/** The two triangles of a face. The last corner of a triangle is there twice. */
const CORNERS = [0, 1, 2, 0, 2, 3];
/** The units of the textures. The instances have the first. */
export const CELL_UNITS = { nodes: 1, faces: 2, cells: 3 };

/** @param {number} texels Room for so many, in whole rows. */
const rowsFor = (texels) => new Float32Array(4 * TEXTURE_WIDTH * Math.ceil(texels / TEXTURE_WIDTH || 1));

export class CellGeometry {
  /** @type {Map<number, WebGLTexture>} By unit. */
  #textures = new Map();
  /** @type {Map<Selection, {buffer: WebGLBuffer, count: number}>} */
  #lists = new Map();
  #revision = -1;

  /**
   * @param {WebGL2RenderingContext} gl
   * @param {Zone} zone
   */
  constructor(gl, zone) {
    this.gl = gl;
    this.zone = zone;
    const nodes = rowsFor(zone.record.nodes.length / 3);
    zone.record.nodes.forEach((value, at) => (nodes[at + Math.floor(at / 3)] = value));
    // A face takes two texels: its nodes, and its cell.
    const faces = rowsFor(2 * zone.firstFaces[zone.count]);
    /** The centre and the grade of each. */
    this.cells = rowsFor(zone.count);
    for (let cell = 0; cell < zone.count; cell++) {
      this.cells.set(zone.ballOf(cell).centre, 4 * cell);
      zone.facesOf(cell).forEach(([a, b, c, d = c], at) => faces.set([a, b, c, d, cell], 8 * (zone.firstFaces[cell] + at)));
    }
    this.#upload(CELL_UNITS.nodes, nodes);
    this.#upload(CELL_UNITS.faces, faces);
  }

  /** @type {(check: Check, selection: Selection) => number} Binds all that draws them; gives the count of indices. */
  bind(check, selection) {
    const { gl, zone } = this;
    if (this.#revision !== check.revision) {
      for (let cell = 0; cell < zone.count; cell++) this.cells[4 * cell + 3] = check.cellGrades[zone.first + cell];
      this.#upload(CELL_UNITS.cells, this.cells);
      gl.deleteBuffer(this.#lists.get("flagged")?.buffer ?? null);
      this.#lists.delete("flagged");
      this.#revision = check.revision;
    }
    for (const [unit, texture] of this.#textures) {
      gl.activeTexture(gl.TEXTURE0 + unit);
      gl.bindTexture(gl.TEXTURE_2D, texture);
    }
    gl.activeTexture(gl.TEXTURE0);
    const list = this.#lists.get(selection) ?? this.#list(selection);
    this.#lists.set(selection, list);
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, list.buffer);
    return list.count;
  }

  /** @param {Selection} selection An index is four times a face, plus its corner. */
  #list(selection) {
    const { gl, zone } = this;
    const { outer, kinds } = zone.record;
    const indices = new Uint32Array(CORNERS.length * zone.firstFaces[zone.count]);
    let count = 0;
    for (let cell = 0; cell < zone.count; cell++) {
      const faces = zone.kinds[kinds[cell]];
      if (selection === "flagged" && this.cells[4 * cell + 3] === 0) continue;
      // A patch would cover the solid cell that it lies on.
      if (selection === "all" && faces.length === 1 && outer[cell] === 0) continue;
      faces.forEach((face, at) => {
        if (selection === "shell" && !((outer[cell] >> at) & 1)) return;
        const first = 4 * (zone.firstFaces[cell] + at);
        for (let corner = 0; corner < 3 * (face.length - 2); corner++) indices[count++] = first + CORNERS[corner];
      });
    }
    const buffer = gl.createBuffer();
    gl.bindBuffer(gl.ELEMENT_ARRAY_BUFFER, buffer);
    gl.bufferData(gl.ELEMENT_ARRAY_BUFFER, indices.subarray(0, count), gl.STATIC_DRAW);
    return { buffer, count };
  }

  /** @type {(unit: number, texels: Float32Array) => void} */
  #upload(unit, texels) {
    const { gl } = this;
    const texture = this.#textures.get(unit) ?? gl.createTexture();
    this.#textures.set(unit, texture);
    gl.activeTexture(gl.TEXTURE0 + unit);
    gl.bindTexture(gl.TEXTURE_2D, texture);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TEXTURE_WIDTH, texels.length / 4 / TEXTURE_WIDTH, 0, gl.RGBA, gl.FLOAT, texels);
    gl.activeTexture(gl.TEXTURE0);
  }
}
