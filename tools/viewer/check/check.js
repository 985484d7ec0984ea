// The results of a check, and which of them are coloured.

import { place } from "../math/placement.js";
import { distance, length, vectorAt } from "../math/vector.js";
import { Criterion } from "./criterion.js";
import { Zone } from "./zone.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Assembly } from "../scene/assembly.js" */
/** @import { CheckRecord, Finding, Member } from "../scene/records.js" */

/**
 * @typedef {object} Mark A defect, or a cell that is past a threshold.
 * @property {number} grade
 * @property {number} instance
 * @property {Vector} position In the model's frame.
 * @property {Member[]} members
 * @property {{zone: Zone, index: number, radius: number}} [cell]
 */

/** So many defects are marked in all. */
export const MOST_MARKED = 3000;
/** A cell may be too small to see, so the worst of each test also get a spot. */
const MOST_SPOTTED_CELLS = 50;

export class Check {
  /** @type {"outline" | "shell" | "all"} */
  mode = "shell";
  /** @type {Criterion | null} With none, every test colours. */
  focus = null;
  /** @type {Mark[]} Errors last, to lie on top. */
  marks = [];
  /** Goes up whenever `cellGrades` change. */
  revision = 0;
  /** @type {{mark: Mark, finding: Finding, criterion: Criterion, at: number} | null} While its finding is shown. */
  chosen = null;

  /**
   * @param {CheckRecord} record
   * @param {Assembly} assembly
   */
  constructor({ tests, kinds, cells }, assembly) {
    this.assembly = assembly;
    const firsts = new Map();
    for (let instance = assembly.count; instance-- > 0; ) firsts.set(assembly.shapeAt(instance, 0), instance);
    let held = 0;
    this.zones = (cells?.zones ?? []).map((record) => {
      held += record.kinds.length;
      return new Zone(record, kinds, held - record.kinds.length, firsts.get(record.shape));
    });
    this.zonesByShape = new Map(this.zones.map((zone) => [zone.record.shape, zone]));
    /** How many cells were tested, and how many the page has. */
    this.total = cells?.total ?? 0;
    this.held = held;
    this.hasShell = cells?.hasShell ?? true;
    const samples = this.zones.flatMap((zone) => zone.record.samples);
    const weights = Float32Array.from(samples, (isSample) => (isSample && cells ? cells.weight : 1));
    this.criteria = tests.map((test) => new Criterion(test, this.zones, weights));
    this.cellGrades = new Uint8Array(held);
    this.resolve();
  }

  /** Works out the marks and the cells' grades from the criteria. */
  resolve() {
    const shown = this.focus ? [this.focus] : this.criteria;
    this.cellGrades.fill(0);
    for (const { isOfCells, grades } of shown) {
      if (isOfCells) grades.forEach((grade, cell) => (this.cellGrades[cell] = Math.max(this.cellGrades[cell], grade)));
    }
    const marks = shown.flatMap((it) => {
      const worst = it.ranking().slice(0, it.isOfCells ? MOST_SPOTTED_CELLS : MOST_MARKED);
      return worst.map((at) => this.markOf(it, at));
    });
    this.marks = marks.sort((a, b) => b.grade - a.grade).slice(0, MOST_MARKED).reverse();
    this.revision++;
  }

  /** @type {(criterion: Criterion, at: number) => Mark} */
  markOf({ isOfCells, grades, record }, at) {
    if (!isOfCells) return { ...record.defects[at], grade: grades[at] };
    const zone = /** @type {Zone} */ (this.zones.find((it) => at < it.first + it.count));
    const [index, placement] = [at - zone.first, this.assembly.meshPlacementOf(zone.instance, zone.record.shape)];
    const { centre, radius } = zone.ballOf(index);
    return {
      grade: grades[at],
      instance: zone.instance,
      position: place(placement, centre),
      members: [{ kind: "cell", id: zone.record.ids[index], index: null }],
      cell: { zone, index, radius: radius * length(placement[0]) },
    };
  }

  /** @type {(mark: Mark, size: number) => number} The mm that a picture of it spans, given a length of the fault. */
  heightFor({ instance, cell, members, position }, size) {
    const { assembly } = this;
    const shape = assembly.shapeAt(instance, 0);
    const whole = shape < 0 ? assembly.radius : assembly.radiusOf(instance, shape) || assembly.radius;
    if (cell) return Math.min(Math.max(10 * cell.radius, whole * 1e-5), 2.5 * whole);
    const [{ kind, index }, mesh] = [members[0], assembly.shapes[shape]?.fine];
    if (kind === "body") return 2.5 * whole;
    let reach = 10 * size;
    if (mesh && index !== null) {
      const placement = assembly.meshPlacementOf(instance, shape);
      const corners = mesh.corners.subarray(mesh.firstCorners[index], mesh.firstCorners[index + 1]);
      const points = kind === "edge" ? mesh.pointsOf(index) : Array.from(corners, (it) => vectorAt(mesh.points, it));
      reach = points.reduce((most, it) => Math.max(most, distance(place(placement, it), position)), 0);
    }
    return Math.min(Math.max(3 * reach, whole / 10), 2.5 * whole);
  }
}
