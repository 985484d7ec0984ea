import { add, cross, dot, length, scale, subtract } from "./vector.js";
/** @import { Vector } from "./vector.js" */

/** @typedef {[Vector, Vector, Vector, Vector]} Placement Where the axes go, and then the origin. */

/** Files give rotations to about seven digits. */
const SQUARE = 1e-6;

/** @type {(placement: Placement, direction: Vector) => Vector} */
export const turn = ([x, y, z], [a, b, c]) => add(add(scale(x, a), y, b), z, c);

/** @type {(placement: Placement, point: Vector) => Vector} */
export const place = (placement, point) => add(turn(placement, point), placement[3]);

/** @type {(placement: Placement, direction: Vector) => Vector} The inverse of `turn`. */
export const turnBack = ([x, y, z], direction) => {
  const rows = [cross(y, z), cross(z, x), cross(x, y)];
  const [a, b, c] = rows.map((row) => dot(row, direction));
  return scale([a, b, c], 1 / dot(x, rows[0]));
};

/** @type {(placement: Placement, point: Vector) => Vector} The inverse of `place`. */
export const placeBack = (placement, point) => turnBack(placement, subtract(point, placement[3]));

/**
 * How much it enlarges, or null if it stretches some ways more than others.
 * @param {Placement} placement
 */
export function uniformScale([x, y, z]) {
  const square = dot(x, x);
  const errors = [dot(y, y) - square, dot(z, z) - square, dot(x, y), dot(y, z), dot(z, x)];
  if (errors.some((error) => Math.abs(error) > 10 * SQUARE * square)) return null;
  return Math.abs(square - 1) < SQUARE ? 1 : length(x);
}
