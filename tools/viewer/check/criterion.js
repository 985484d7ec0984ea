// One test, with the values that the page has for it and the thresholds as the reader has set them.

import { Axis, BINS } from "./axis.js";
/** @import { Limits, TestRecord } from "../scene/records.js" */
/** @import { Zone } from "./zone.js" */

/** @typedef {"low" | "high"} Side */

/**
 * @typedef {object} Column The values of one measure: one for each defect, or for each cell of all zones.
 * @property {string} name
 * @property {Side[]} sides The thresholds that judge it.
 * @property {Float64Array} values NaN for a cell that has none.
 * @property {Axis} axis
 */

export const Grade = { good: 0, warning: 1, error: 2 };
/** By `Grade`. */
export const GRADE_NAMES = ["good", "warning", "error"];
export const GRADE_COLOURS = [0xb9bfc9, 0xf0a81e, 0xdc2a35];
/** @type {Side[]} */
export const SIDES = ["low", "high"];

/** @type {(side: Side, limits: Limits, value: number) => number} What is no number is past any threshold. */
function gradeOf(side, [warning, error], value) {
  if (error !== null && !(side === "low" ? value >= error : value <= error)) return Grade.error;
  return Number(warning !== null && !(side === "low" ? value >= warning : value <= warning));
}

export class Criterion {
  /** @type {number[] | undefined} */
  #ranking;
  /** @type {number[]} The worst grade that each defect can have. */
  #ceilings = [];

  /**
   * @param {TestRecord} record
   * @param {Zone[]} zones
   * @param {Float32Array} weights How many cells each cell of all zones stands for.
   */
  constructor(record, zones, weights) {
    const { measures, defects, spread, unit, low, high } = record;
    this.record = record;
    this.isOfCells = measures.length > 0;
    /** @type {Record<Side, Limits>} */
    this.limits = { low: [...low], high: [...high] };
    this.weights = this.isOfCells ? weights : new Float32Array(defects.length).fill(1);
    /** @type {Column[]} */
    this.columns = measures.map((name, at) => {
      const values = new Float64Array(weights.length).fill(NaN);
      for (const { first, record } of zones) record.values[name].forEach((it, cell) => (values[first + cell] = it ?? NaN));
      const sides = measures.length > 1 ? [SIDES[at]] : SIDES;
      return { name: name.replaceAll("_", " "), sides, values, axis: new Axis(values, unit !== "°" && name !== "scaled_jacobian") };
    });
    if (!this.isOfCells) {
      const values = Float64Array.from(defects, (it) => it.value ?? NaN);
      const marks = [...low, ...high].filter((it) => it !== null);
      const axis = spread ? new Axis(spread[0], false) : new Axis([...values, ...marks], true);
      this.columns = [{ name: record.name, sides: SIDES, values, axis }];
      // Some faults are only warnings whatever their size, such as the open edges of a sheet.
      this.#ceilings = defects.map(({ grade }, at) => (grade < this.#gradeIn(this.columns[0], at) ? grade : Grade.error));
    }
    this.grades = new Uint8Array(this.weights.length);
    /** Warnings, then errors. */
    this.counts = record.counts;
    this.judge();
  }

  /** The flags that give `hybrep check` the thresholds that were changed. */
  get flags() {
    return SIDES.flatMap((side) =>
      this.limits[side].flatMap((limit, at) => {
        const key = `${this.record.name}.${side}.${GRADE_NAMES[at + 1]}`;
        return limit === this.record[side][at] ? [] : [`--set ${key}=${limit ?? "off"}`];
      }),
    );
  }

  /** How many of the check's findings the page lacks, if it is no test of cells. */
  get unlisted() {
    return this.isOfCells ? 0 : this.record.counts[0] + this.record.counts[1] - this.grades.length;
  }

  /** Whether the thresholds reach values that passed the check, and that the page lacks for that. */
  get isStricter() {
    /** @type {(limits: Record<Side, Limits>, side: Side) => number} */
    const reach = (limits, side) => Math.max(...limits[side].map((it) => (it === null ? -Infinity : side === "low" ? it : -it)));
    return !this.isOfCells && SIDES.some((side) => reach(this.limits, side) > reach(this.record, side));
  }

  /** Grades and counts every value anew. */
  judge() {
    const sums = [0, 0, 0];
    for (let at = 0; at < this.grades.length; at++) {
      let grade = Grade.good;
      for (const column of this.columns) grade = Math.max(grade, this.#gradeIn(column, at));
      this.grades[at] = grade;
      sums[grade] += this.weights[at];
    }
    this.counts = this.flags.length > 0 ? sums.slice(1).map(Math.round) : this.record.counts;
    this.#ranking = undefined;
  }

  /** @param {number} at The value that gives it its grade, and the threshold that it is past. */
  verdictOn(at) {
    const grade = this.grades[at];
    for (const { sides, values } of this.columns) {
      const side = sides.find((it) => gradeOf(it, this.limits[it], values[at]) >= grade);
      if (side) return { side, value: values[at], limit: this.limits[side][grade - 1] ?? this.limits[side][1] ?? 0 };
    }
    return { side: SIDES[1], value: NaN, limit: 0 };
  }

  /** Those that are past a threshold, the worst first. */
  ranking() {
    if (this.#ranking) return this.#ranking;
    const [found, excess] = [/** @type {number[]} */ ([]), new Float64Array(this.grades.length)];
    this.grades.forEach((grade, at) => {
      if (grade === Grade.good) return;
      const { value, limit } = this.verdictOn(at);
      excess[at] = Math.abs(value - limit) || 0;
      found.push(at);
    });
    return (this.#ranking = found.sort((a, b) => this.grades[b] - this.grades[a] || excess[b] - excess[a]));
  }

  /** @type {(column: Column) => number[][]} For each bin, how many values have each grade. */
  histogram(column) {
    const { axis, values } = column;
    const bins = Array.from({ length: BINS }, () => [0, 0, 0]);
    if (this.record.spread) {
      const [edges, counts] = this.record.spread;
      counts.forEach((count, bin) => {
        // Those bins are not these, so each is dealt out in slices.
        for (let slice = 0.5; slice < BINS; slice++) {
          const value = edges[bin] + ((edges[bin + 1] - edges[bin]) * slice) / BINS;
          bins[axis.binOf(value)][Math.max(...SIDES.map((it) => gradeOf(it, this.limits[it], value)))] += count / BINS;
        }
      });
      return bins;
    }
    values.forEach((value, at) => {
      if (!this.isOfCells || !Number.isNaN(value)) bins[axis.binOf(value)][this.#gradeIn(column, at)] += this.weights[at];
    });
    return bins;
  }

  /** @type {(column: Column, at: number) => number} */
  #gradeIn({ sides, values }, at) {
    if (this.isOfCells && Number.isNaN(values[at])) return Grade.good;
    let grade = Grade.good;
    for (const side of sides) grade = Math.max(grade, gradeOf(side, this.limits[side], values[at]));
    return this.isOfCells ? grade : Math.min(grade, this.#ceilings[at] ?? grade);
  }
}
