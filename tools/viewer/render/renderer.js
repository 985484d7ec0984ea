// Draws a frame: opaque faces, the caps of a section, edges, glass, and faces that stand out.

import { GRADE_COLOURS } from "../check/criterion.js";
import { dot, subtract } from "../math/vector.js";
import { SUBJECT_COLOURS } from "../view/display.js";
import { marked } from "../view/overrides.js";
import { plan } from "./batches.js";
import { CELL_UNITS, CellGeometry } from "./cells.js";
import { instancedArray, upload } from "./geometry.js";
import { Program } from "./program.js";
import { ACCENT, FACE_LEGEND, Pass, TEXTURE_WIDTH, channels } from "./shaders.js";
/** @import { Zone } from "../check/zone.js" */
/** @import { Mesh } from "../scene/mesh.js" */
/** @import { Stage } from "../view/stage.js" */
/** @import { Batch, Run } from "./batches.js" */
/** @import { Selection } from "./cells.js" */
/** @import { Geometry } from "./geometry.js" */
/** @import { Uniforms } from "./program.js" */

/** @typedef {Run & {face: number, tint: number[], showsThrough: boolean}} Highlight */

/** Edges come so many pixels forward. A polygon offset would let them through at every sliver. */
const LIFT = 2.5;
/** With all cells shown, each is drawn this share smaller, which lets the eye in between them. */
const SHRINK = 0.16;
/** Of a flagged cell behind others, and of the shell in an outline. */
const [HIDDEN_CELL_OPACITY, OUTLINE_OPACITY] = [0.22, 0.1];

export class Renderer {
  /** Whether the instances have changed since their texture was made. */
  isStale = true;
  /** @type {Map<string, Program>} */
  #programs = new Map();
  /** @type {WeakMap<Mesh, Geometry>} */
  #geometries = new WeakMap();
  /** @type {WeakMap<Zone, CellGeometry>} */
  #cells = new WeakMap();
  /** @type {Uniforms} Those of the whole frame. */
  #uniforms = {};

  /**
   * @param {HTMLCanvasElement} canvas
   * @param {Stage} stage
   */
  constructor(canvas, stage) {
    const gl = canvas.getContext("webgl2", { stencil: true });
    if (!gl) throw new Error("this browser has no WebGL 2, or it is turned off");
    this.gl = gl;
    this.stage = stage;
    this.instanceList = gl.createBuffer();
    this.capArray = instancedArray(gl, 0);
    this.cellArray = instancedArray(gl, 0);
    gl.bindTexture(gl.TEXTURE_2D, gl.createTexture());
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MIN_FILTER, gl.NEAREST);
    gl.texParameteri(gl.TEXTURE_2D, gl.TEXTURE_MAG_FILTER, gl.NEAREST);
    gl.blendFunc(gl.ONE, gl.ONE_MINUS_SRC_ALPHA);
    gl.depthFunc(gl.LEQUAL);
  }

  draw() {
    const { gl, stage } = this;
    if (gl.isContextLost()) return;
    if (this.isStale) this.#uploadInstances();
    const { instances, batches, cut } = plan(stage);
    const highlights = this.#highlights(instances);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.instanceList);
    gl.bufferData(gl.ARRAY_BUFFER, Uint32Array.from(instances), gl.STREAM_DRAW);
    this.#begin();

    const { check, display } = stage;
    /** @param {Run} run */
    const zoneOf = (run) => check?.zonesByShape.get(display.shapes[instances[run.first]]);
    const zoned = batches.flatMap((batch) => {
      const zone = zoneOf(batch);
      return zone ? [{ ...batch, zone }] : [];
    });
    // Cells take the place of their part's faces, unless the page lacks some of the shell's.
    const keepsFaces = check?.mode === "shell" && !check.hasShell;
    const bodies = batches.filter((batch) => keepsFaces || !zoneOf(batch) || (batch.isGhost && !check?.chosen));
    const opaque = zoned.filter((batch) => !batch.isGhost || check?.chosen);

    this.#use("faces", { pass: Pass.opaque });
    for (const batch of bodies) if (!batch.isGhost) this.#drawFaces(batch);
    this.#drawCaps(cut.filter((run) => !zoneOf(run)));
    const [shrink, isCutWhole] = check?.mode === "all" ? [SHRINK, 1] : [0, 0];
    if (check && check.mode !== "outline") this.#drawCells(opaque, check.mode, { shrink, isCutWhole, isLifted: Number(keepsFaces) });
    this.#drawCells(zoned, "flagged", { shrink, isCutWhole: 1, isLifted: 1 });
    gl.enable(gl.BLEND);
    gl.depthMask(false);
    this.#drawHighlights(highlights.filter((it) => !it.showsThrough));
    if (display.edges || check?.mode === "outline") this.#drawEdges(batches.filter((batch) => batch.hasEdges));
    this.#use("faces", { pass: Pass.glass });
    for (const batch of bodies) if (batch.isGhost || batch.mesh.hasGlass) this.#drawFaces(batch);
    if (check?.mode === "outline") {
      this.#use("faces", { pass: Pass.tinted, tint: [...channels(GRADE_COLOURS[0]), OUTLINE_OPACITY] });
      for (const batch of opaque) this.#drawFaces(batch);
    }
    this.#drawHiddenCells(zoned, shrink);
    gl.disable(gl.DEPTH_TEST);
    this.#drawHighlights(highlights.filter((it) => it.showsThrough));
  }

  /** @type {(runs: (Run & {zone: Zone})[], selection: Selection, uniforms: Uniforms) => void} */
  #drawCells(runs, selection, uniforms) {
    const { gl, stage } = this;
    if (!stage.check || runs.length === 0) return;
    this.#use("cells", { ...CELL_UNITS, opacity: 1, ...uniforms });
    for (const run of runs) {
      const geometry = this.#cells.get(run.zone) ?? new CellGeometry(gl, run.zone);
      this.#cells.set(run.zone, geometry);
      this.#bind(this.cellArray, run);
      gl.drawElementsInstanced(gl.TRIANGLES, geometry.bind(stage.check, selection), gl.UNSIGNED_INT, 0, run.count);
    }
  }

  /**
   * Tints each pixel once, or a stack of them would look as if it lay in front.
   * @type {(runs: (Run & {zone: Zone})[], shrink: number) => void}
   */
  #drawHiddenCells(runs, shrink) {
    const { gl } = this;
    gl.enable(gl.STENCIL_TEST);
    gl.stencilFunc(gl.EQUAL, 0, 255);
    gl.stencilOp(gl.KEEP, gl.KEEP, gl.INCR);
    gl.depthFunc(gl.GREATER);
    this.#drawCells(runs, "flagged", { shrink, isCutWhole: 1, isLifted: 1, opacity: HIDDEN_CELL_OPACITY });
    gl.depthFunc(gl.LEQUAL);
    gl.disable(gl.STENCIL_TEST);
  }

  /** @param {Highlight[]} highlights */
  #drawHighlights(highlights) {
    for (const [at, highlight] of highlights.entries()) {
      if (highlight.tint !== highlights[at - 1]?.tint) this.#use("faces", { pass: Pass.tinted, tint: highlight.tint });
      this.#drawFaces(highlight, highlight.face);
    }
  }

  #begin() {
    const { gl } = this;
    const { assembly, display, camera } = this.stage;
    const [plane, axes] = [display.plane(), camera.axes()];
    this.#uniforms = {
      toClip: camera.matrix(assembly.centre, 1.5 * display.radius),
      toView: [0, 1, 2].flatMap((column) => axes.map((axis) => axis[column])),
      plane: plane ? [...plane.normal, dot(plane.normal, assembly.centre) - plane.offset] : [0, 0, 0, -1],
      lift: camera.lift(LIFT, assembly.centre),
      byKind: Number(display.byRepresentation),
      pixel: gl.drawingBufferWidth / camera.width,
    };
    gl.viewport(0, 0, gl.drawingBufferWidth, gl.drawingBufferHeight);
    gl.depthMask(true);
    gl.disable(gl.BLEND);
    gl.enable(gl.DEPTH_TEST);
    gl.clear(gl.COLOR_BUFFER_BIT | gl.DEPTH_BUFFER_BIT | gl.STENCIL_BUFFER_BIT);
  }

  /** @param {Run[]} cut Where its back faces outnumber its front ones, the plane is inside a solid. */
  #drawCaps(cut) {
    const { gl } = this;
    if (cut.length === 0) return;
    gl.enable(gl.STENCIL_TEST);
    for (const run of cut) {
      gl.colorMask(false, false, false, false);
      gl.disable(gl.DEPTH_TEST);
      gl.stencilFunc(gl.ALWAYS, 0, 255);
      gl.stencilOpSeparate(gl.BACK, gl.KEEP, gl.KEEP, gl.INCR_WRAP);
      gl.stencilOpSeparate(gl.FRONT, gl.KEEP, gl.KEEP, gl.DECR_WRAP);
      this.#use("faces", { pass: Pass.closed });
      this.#drawFaces(run);

      gl.colorMask(true, true, true, true);
      gl.enable(gl.DEPTH_TEST);
      gl.stencilFunc(gl.NOTEQUAL, 0, 255);
      gl.stencilOp(gl.ZERO, gl.ZERO, gl.ZERO);
      const colour = this.stage.display.byRepresentation ? FACE_LEGEND[0][1] : run.mesh.colour >>> 8;
      this.#use("caps", { tint: [...channels(colour), 1] });
      this.#bind(this.capArray, run);
      gl.drawArraysInstanced(gl.TRIANGLE_STRIP, 0, 4, run.count);
    }
    gl.disable(gl.STENCIL_TEST);
  }

  /** @param {Batch[]} batches */
  #drawEdges(batches) {
    const { gl } = this;
    const { camera, display } = this.stage;
    const thickening = display.byRepresentation ? [[2 / camera.width, 0], [0, 2 / camera.height]] : [];
    for (const nudge of [[0, 0], ...thickening]) {
      this.#use("lines", { nudge });
      for (const batch of batches) {
        const { lines, ends } = this.#geometryOf(batch.mesh);
        this.#bind(lines, batch);
        gl.drawArraysInstanced(gl.LINES, 0, ends, batch.count);
      }
    }
  }

  /** @type {(run: Run, face?: number) => void} */
  #drawFaces(run, face) {
    const { gl } = this;
    const { firstTriangles, triangles } = run.mesh;
    const [from, to] = face === undefined ? [0, triangles.length / 3] : firstTriangles.subarray(face);
    this.#bind(this.#geometryOf(run.mesh).faces, run);
    gl.drawElementsInstanced(gl.TRIANGLES, 3 * (to - from), gl.UNSIGNED_INT, 12 * from, run.count);
  }

  /** @type {(instances: number[]) => Highlight[]} It adds their instances to the list. */
  #highlights(instances) {
    const { check, display, picks, hover } = this.stage;
    /** @type {Highlight[]} */
    const highlights = [];
    /** @type {(instance: number, face: number, tint: number[], showsThrough: boolean) => void} */
    const add = (instance, face, tint, showsThrough) => {
      const mesh = display.meshOf(instance);
      if (!mesh || face >= mesh.colours.length) return;
      highlights.push({ mesh, first: instances.push(instance) - 1, count: 1, face, tint, showsThrough });
    };
    display.finding?.subjects.forEach(({ instance, faces }, place) => {
      const tint = [...channels(SUBJECT_COLOURS[place % SUBJECT_COLOURS.length]), 0.4];
      for (const face of faces) add(instance, face, tint, true);
    });
    const tints = GRADE_COLOURS.map((colour) => [...channels(colour), check?.chosen ? 0.55 : 0.85]);
    // Findings name the faces of the finest level.
    const marks = !check || display.level > 0 ? [] : check.chosen ? [check.chosen.mark] : check.marks;
    for (const { instance, members, grade } of marks) {
      members.slice(0, check?.chosen ? undefined : 1).forEach(({ kind, index }, place) => {
        const tint = place === 0 ? tints[grade] : [...channels(ACCENT), 0.25];
        if (kind === "face" && index !== null) add(instance, index, tint, Boolean(check?.chosen));
      });
    }
    for (const pick of hover ? [hover, ...picks] : picks) {
      const tint = pick === hover ? [...channels(ACCENT), 0.3] : [1, 0.66, 0.2, 0.9];
      if (pick.kind === "face") add(pick.instance, pick.index, tint, false);
    }
    return highlights;
  }

  #uploadInstances() {
    const { gl } = this;
    const { assembly, display, selection } = this.stage;
    const selected = marked(assembly.tree.parents, selection);
    const rows = Math.ceil((4 * assembly.count) / TEXTURE_WIDTH) || 1;
    const texels = new Float32Array(4 * TEXTURE_WIDTH * rows);
    display.shapes.forEach((shape, instance) => {
      if (shape < 0) return;
      const placement = display.meshPlacementOf(instance);
      placement[3] = subtract(placement[3], assembly.centre);
      for (let at = 0; at < 12; at++) texels[16 * instance + at] = placement[at % 4][at >> 2];
      const { colours, opacities, radii } = display;
      texels.set([colours[instance], opacities[instance], selected[instance], radii[instance]], 16 * instance + 12);
    });
    gl.texImage2D(gl.TEXTURE_2D, 0, gl.RGBA32F, TEXTURE_WIDTH, rows, 0, gl.RGBA, gl.FLOAT, texels);
    this.isStale = false;
  }

  /** @type {(name: "faces" | "lines" | "caps" | "cells", uniforms: Uniforms) => void} */
  #use(name, uniforms) {
    const isCut = this.stage.display.section !== null;
    const program = this.#programs.get(name + isCut) ?? new Program(this.gl, name, isCut);
    this.#programs.set(name + isCut, program);
    program.use({ ...this.#uniforms, ...uniforms });
  }

  /** @type {(array: WebGLVertexArrayObject, run: Run) => void} */
  #bind(array, { first }) {
    const { gl } = this;
    gl.bindVertexArray(array);
    gl.bindBuffer(gl.ARRAY_BUFFER, this.instanceList);
    gl.vertexAttribIPointer(0, 1, gl.UNSIGNED_INT, 0, 4 * first);
  }

  /** @param {Mesh} mesh */
  #geometryOf(mesh) {
    const geometry = this.#geometries.get(mesh) ?? upload(this.gl, mesh);
    this.#geometries.set(mesh, geometry);
    return geometry;
  }
}
