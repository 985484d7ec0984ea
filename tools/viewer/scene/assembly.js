// The product tree, and the shapes that its instances show. An instance comes after its parent.

import { place } from "../math/placement.js";
import { between, distance, length, scale, subtract, vectorAt } from "../math/vector.js";
/** @import { Placement } from "../math/placement.js" */
/** @import { Vector } from "../math/vector.js" */
/** @import { Mesh } from "./mesh.js" */
/** @import { TreeRecord } from "./records.js" */

/**
 * @typedef {object} Shape The bodies of a part at one level.
 * @property {Vector} centre Of its box, in the part's frame.
 * @property {Vector} half From there to the highest corner.
 * @property {Mesh | null} coarse
 * @property {Mesh | null} fine
 */

export class Assembly {
  /** @param {TreeRecord} tree */
  constructor(tree) {
    this.tree = tree;
    this.count = tree.names.length;
    /** @type {Shape[]} */
    this.shapes = tree.shapes.map(([low, high]) => {
      const [centre, half] = [between(low, high, 0.5), scale(subtract(high, low), 0.5)];
      return { centre, half, coarse: null, fine: null };
    });
    /** @type {Map<number, number[]>} The roots are under -1. */
    this.families = new Map();
    this.depths = new Int32Array(this.count);
    tree.parents.forEach((parent, instance) => {
      if (!this.families.get(parent)?.push(instance)) this.families.set(parent, [instance]);
      this.depths[instance] = parent < 0 ? 0 : this.depths[parent] + 1;
    });

    /** The lowest and highest corner of each instance with all that is in it, and then of the model. */
    this.lows = new Float64Array(3 * this.count + 3).fill(Infinity);
    this.highs = new Float64Array(3 * this.count + 3).fill(-Infinity);
    for (let instance = this.count - 1; instance >= 0; instance--) this.#addBox(instance);
    const [low, high] = this.boxOf(this.count) ?? [vectorAt([-1, -1, -1], 0), [1, 1, 1]];
    this.centre = between(low, high, 0.5);
    this.radius = distance(low, high) / 2 || 1;
  }

  /** @param {number} instance */
  childrenOf(instance) {
    return this.families.get(instance) ?? [];
  }

  /** @type {(instance: number) => number[]} From its root down to it. */
  lineageOf(instance) {
    const lineage = [];
    for (let at = instance; at >= 0; at = this.tree.parents[at]) lineage.push(at);
    return lineage.reverse();
  }

  /** @param {number} instance */
  nameOf(instance) {
    return this.tree.names[instance] || "Unnamed";
  }

  /** @param {number} instance */
  partOf(instance) {
    return this.tree.parts[this.tree.shows[instance]];
  }

  /** @type {(instance: number, level: number) => number} An index of `shapes`, or -1. */
  shapeAt(instance, level) {
    return level < this.tree.dropped[instance] ? (this.partOf(instance).shapes[level] ?? -1) : -1;
  }

  /** @type {(instance: number) => Placement} From its part's frame to the model's. */
  placementOf(instance) {
    const [all, at] = [this.tree.transforms, 4 * instance];
    return [vectorAt(all, at), vectorAt(all, at + 1), vectorAt(all, at + 2), vectorAt(all, at + 3)];
  }

  /** @type {(instance: number, shape: number) => Placement} From the frame of the shape's meshes. */
  meshPlacementOf(instance, shape) {
    const placement = this.placementOf(instance);
    placement[3] = place(placement, this.shapes[shape].centre);
    return placement;
  }

  /** @type {(instance: number, shape: number) => number} Of a ball about the shape's centre. */
  radiusOf(instance, shape) {
    const [x, y, z] = this.placementOf(instance);
    return length(this.shapes[shape].half) * Math.max(length(x), length(y), length(z));
  }

  /** @type {(instance: number) => [Vector, Vector] | null} `count` stands for the model. */
  boxOf(instance) {
    const [low, high] = [vectorAt(this.lows, instance), vectorAt(this.highs, instance)];
    return low[0] <= high[0] ? [low, high] : null;
  }

  /** @param {number} instance One whose children have been added. */
  #addBox(instance) {
    const { lows, highs } = this;
    const shape = this.shapeAt(instance, 0);
    if (shape >= 0) {
      const [x, y, z, centre] = this.meshPlacementOf(instance, shape);
      const [a, b, c] = this.shapes[shape].half;
      for (let axis = 0, at = 3 * instance; axis < 3; axis++, at++) {
        const reach = Math.abs(x[axis] * a) + Math.abs(y[axis] * b) + Math.abs(z[axis] * c);
        lows[at] = Math.min(lows[at], centre[axis] - reach);
        highs[at] = Math.max(highs[at], centre[axis] + reach);
      }
    }
    const parent = this.tree.parents[instance];
    for (let axis = 0, at = 3 * (parent < 0 ? this.count : parent); axis < 3; axis++, at++) {
      lows[at] = Math.min(lows[at], lows[3 * instance + axis]);
      highs[at] = Math.max(highs[at], highs[3 * instance + axis]);
    }
  }
}
