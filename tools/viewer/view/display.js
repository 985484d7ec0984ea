// How the model is shown, and what follows from that for each instance.

import { AXES, add, between, length, scale, subtract, vectorAt } from "../math/vector.js";
import { Overrides } from "./overrides.js";
/** @import { Placement } from "../math/placement.js" */
/** @import { Vector } from "../math/vector.js" */
/** @import { Assembly } from "../scene/assembly.js" */
/** @import { Finding } from "../scene/records.js" */

/** @typedef {{axis: number, flipped: boolean, position: number}} Section What lies past it is cut away. */

export const MOST_EXPLODE = 2;
const GHOST_OPACITY = 0.18;
/** Around a finding, and for what it is about. */
const CONTEXT_OPACITY = 0.04;
const SUBJECT_OPACITY = 0.22;
export const SUBJECT_COLOURS = [0xe0642d, 0x2a7fd4];
/** Inside an assembly that moves, its parts spread this much less, so that they stay a group. */
const INNER_SPREAD = 0.7;
/** A shape's box may be a few percent too small. */
const SLACK = 1.1;
/** Keeps a section off a face that lies in it, as a share of the model's radius. */
const NUDGE = 1e-5;

export class Display {
  level = 0;
  /** From 0, for assembled. */
  explode = 0;
  /** @type {Section | null} */
  section = null;
  edges = true;
  byRepresentation = false;
  /** @type {Finding | null} */
  finding = null;

  /** @param {Assembly} assembly */
  constructor(assembly) {
    const { count, tree } = assembly;
    this.assembly = assembly;
    this.hidden = new Overrides(tree.parents, 0);
    this.transparent = new Overrides(tree.parents, 0);
    /** 0xRRGGBB, or -1 for the model's own. */
    this.recoloured = new Overrides(tree.parents, -1);

    this.isHidden = new Int32Array(count);
    this.isTransparent = new Int32Array(count);
    /** What each instance draws, or -1. */
    this.shapes = new Int32Array(count);
    /** In place of its faces' own, or -1. */
    this.colours = new Int32Array(count);
    this.opacities = new Float32Array(count);
    /** How far the explosion moves each. */
    this.shifts = new Float64Array(3 * count);
    /** The ball round what it draws. */
    this.centres = new Float64Array(3 * count);
    this.radii = new Float64Array(count);
    /** Of the ball about the model's centre that holds them all. */
    this.radius = assembly.radius;
    this.resolve();
  }

  /** Works out the arrays from the settings. */
  resolve() {
    const { assembly, finding } = this;
    this.isHidden = this.hidden.resolve();
    this.isTransparent = this.transparent.resolve();
    const recoloured = this.recoloured.resolve();
    const subjects = new Map(finding?.subjects.map(({ instance }, place) => [instance, place]));
    this.#spread();
    this.radius = assembly.radius;
    for (let instance = 0; instance < assembly.count; instance++) {
      const [own, subject] = [assembly.tree.colours[instance], subjects.get(instance)];
      let colour = own < 0 ? -1 : own >>> 8;
      let opacity = own < 0 ? -1 : (own & 255) / 255;
      if (recoloured[instance] >= 0) [colour, opacity] = [recoloured[instance], 1];
      if (this.isTransparent[instance]) opacity = GHOST_OPACITY;
      if (subjects.size > 0) opacity = subject === undefined ? CONTEXT_OPACITY : SUBJECT_OPACITY;
      if (subject !== undefined && !finding?.isPlain) colour = SUBJECT_COLOURS[subject % SUBJECT_COLOURS.length];
      this.colours[instance] = colour;
      this.opacities[instance] = opacity;

      const isShown = !this.isHidden[instance] || subject !== undefined;
      const shape = isShown ? assembly.shapeAt(instance, this.level) : -1;
      this.shapes[instance] = shape;
      if (shape < 0) continue;
      const centre = this.meshPlacementOf(instance)[3];
      this.centres.set(centre, 3 * instance);
      this.radii[instance] = SLACK * assembly.radiusOf(instance, shape);
      const reach = length(subtract(centre, assembly.centre)) + this.radii[instance];
      this.radius = Math.max(this.radius, reach);
    }
  }

  /** @type {(instance: number) => Placement} Of the mesh that it draws, once exploded. */
  meshPlacementOf(instance) {
    const placement = this.assembly.meshPlacementOf(instance, this.shapes[instance]);
    placement[3] = this.shifted(instance, placement[3]);
    return placement;
  }

  /** @type {(instance: number, point: Vector) => Vector} Where the explosion takes a point of it. */
  shifted(instance, point) {
    return instance < 0 ? point : add(point, vectorAt(this.shifts, instance));
  }

  /** @param {number} instance The finest that has come, if it is shown. */
  meshOf(instance) {
    const shape = this.assembly.shapes[this.shapes[instance]];
    return shape ? (shape.fine ?? shape.coarse) : null;
  }

  /** @param {number} instance Whether it is seen through, whatever its faces' colours. */
  isGhost(instance) {
    return this.opacities[instance] >= 0 && this.opacities[instance] < 1;
  }

  /** Points whose product with `normal` is above `offset` are cut away. */
  plane() {
    if (!this.section) return null;
    const { axis, flipped, position } = this.section;
    const sign = flipped ? -1 : 1;
    return { normal: scale(AXES[axis], sign), offset: sign * position - NUDGE * this.assembly.radius };
  }

  /** Each instance moves away from the centre of its assembly. */
  #spread() {
    const { assembly, shifts } = this;
    shifts.fill(0);
    if (this.explode === 0) return;
    const rates = new Float64Array(assembly.count);
    assembly.tree.parents.forEach((parent, instance) => {
      const above = parent < 0 ? this.explode : rates[parent];
      rates[instance] = assembly.childrenOf(parent).length > 1 ? INNER_SPREAD * above : above;
      const [own, outer] = [assembly.boxOf(instance), assembly.boxOf(parent < 0 ? assembly.count : parent)];
      if (!own || !outer) return;
      const away = subtract(between(...own, 0.5), between(...outer, 0.5));
      shifts.set(this.shifted(parent, scale(away, above)), 3 * instance);
    });
  }
}
