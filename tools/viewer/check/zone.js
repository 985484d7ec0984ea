// The cells of one part, about the centre of its shape's box.

import { add, distance, scale, vectorAt } from "../math/vector.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { ZoneRecord } from "../scene/records.js" */

export class Zone {
  /**
   * @param {ZoneRecord} record
   * @param {number[][][]} kinds The corners round each face, for each kind of cell.
   * @param {number} first Where its cells start among those of all zones.
   * @param {number} instance The first that shows it.
   */
  constructor(record, kinds, first, instance) {
    this.record = record;
    this.kinds = kinds;
    this.first = first;
    this.instance = instance;
    this.count = record.kinds.length;
    const sizes = kinds.map((faces) => Math.max(...faces.flat()) + 1);
    /** Where the corners and the faces of each cell start, and then the end. */
    this.firstCorners = new Int32Array(this.count + 1);
    this.firstFaces = new Int32Array(this.count + 1);
    record.kinds.forEach((kind, cell) => {
      this.firstCorners[cell + 1] = this.firstCorners[cell] + sizes[kind];
      this.firstFaces[cell + 1] = this.firstFaces[cell] + kinds[kind].length;
    });
  }

  /** @type {(cell: number) => number[][]} The nodes round each. */
  facesOf(cell) {
    const { corners, kinds } = this.record;
    return this.kinds[kinds[cell]].map((face) => face.map((corner) => corners[this.firstCorners[cell] + corner]));
  }

  /** @type {(cell: number) => {centre: Vector, radius: number}} */
  ballOf(cell) {
    const { corners, nodes } = this.record;
    const points = corners.slice(this.firstCorners[cell], this.firstCorners[cell + 1]).map((it) => vectorAt(nodes, it));
    const centre = scale(points.reduce((sum, point) => add(sum, point)), 1 / points.length);
    return { centre, radius: Math.max(...points.map((point) => distance(point, centre))) };
  }
}
