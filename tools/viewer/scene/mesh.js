// The mesh of a shape, about the centre of its box.

import { vectorAt } from "../math/vector.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { MeshRecord } from "./records.js" */

/** `src/viewer/shape/drawing.rs` has the same numbers. */
export const FaceKind = { exact: 0, meshed: 1, predicted: 2 };
export const EdgeKind = { exact: 0, meshed: 1, hybrid: 2, free: 3, seam: 4 };

/** For faces that have no colour. */
const PLAIN = 0xb9bfc9ff;

/** @type {(steps: number[]) => Int32Array} */
function sums(steps) {
  const values = Int32Array.from(steps);
  for (let at = 1; at < values.length; at++) values[at] += values[at - 1];
  return values;
}

export class Mesh {
  /** @param {MeshRecord} record */
  constructor(record) {
    this.points = new Float32Array(3 * record.points[0].length);
    record.points.map(sums).forEach((column, axis) => {
      column.forEach((steps, point) => (this.points[3 * point + axis] = steps * record.step));
    });
    this.corners = sums(record.corners);
    this.normals = record.normals.map(sums);
    this.triangles = sums(record.triangles);

    const [corners, triangles, colours, kinds, closed] = record.faces;
    /** Where each face starts, and then the end. */
    this.firstCorners = sums([0, ...corners]);
    this.firstTriangles = sums([0, ...triangles]);
    this.colours = colours.map((colour) => (colour < 0 ? PLAIN : colour));
    this.faceKinds = kinds;
    this.closed = closed;
    this.hasGlass = this.colours.some((colour) => (colour & 255) < 255);
    /** That of most faces, for a cap or a speck. */
    this.colour = commonest(this.colours) ?? PLAIN;

    this.firstLinePoints = sums([0, ...record.edges[0]]);
    this.edgeKinds = record.edges[1];
    this.lines = sums(record.lines);
    this.creases = sums(record.creases);
    this.rims = sums(record.rims);
    this.facts = record.facts;
  }

  /** @param {number} triangle */
  cornersOf(triangle) {
    const corners = vectorAt(this.triangles, triangle);
    return corners.map((corner) => vectorAt(this.points, this.corners[corner]));
  }

  /** @param {number} triangle */
  faceOf(triangle) {
    return this.firstTriangles.findIndex((first) => first > triangle) - 1;
  }

  /** @type {(edge: number) => Vector[]} */
  pointsOf(edge) {
    const points = this.lines.subarray(this.firstLinePoints[edge], this.firstLinePoints[edge + 1]);
    return Array.from(points, (point) => vectorAt(this.points, point));
  }
}

/** @param {number[]} values */
function commonest(values) {
  /** @type {Map<number, number>} */
  const counts = new Map();
  for (const value of values) counts.set(value, (counts.get(value) ?? 0) + 1);
  return [...counts].sort((a, b) => b[1] - a[1]).at(0)?.[0];
}
