/** @typedef {[number, number, number]} Vector */

/** @type {readonly Vector[]} */
export const AXES = [
  [1, 0, 0],
  [0, 1, 0],
  [0, 0, 1],
];

/** @type {(numbers: ArrayLike<number>, index: number) => Vector} The vector at a place in a flat list. */
export const vectorAt = (numbers, index) => [
  numbers[3 * index],
  numbers[3 * index + 1],
  numbers[3 * index + 2],
];

/** @type {(a: Vector, b: Vector, times?: number) => Vector} `a + times b` */
export const add = (a, b, times = 1) => [
  a[0] + times * b[0],
  a[1] + times * b[1],
  a[2] + times * b[2],
];

/** @type {(a: Vector, b: Vector) => Vector} */
export const subtract = (a, b) => add(a, b, -1);

/** @type {(a: Vector, factor: number) => Vector} */
export const scale = (a, factor) => [a[0] * factor, a[1] * factor, a[2] * factor];

/** @type {(a: Vector, b: Vector) => number} */
export const dot = (a, b) => a[0] * b[0] + a[1] * b[1] + a[2] * b[2];

/** @type {(a: Vector, b: Vector) => Vector} */
export const cross = (a, b) => [
  a[1] * b[2] - a[2] * b[1],
  a[2] * b[0] - a[0] * b[2],
  a[0] * b[1] - a[1] * b[0],
];

/** @type {(a: Vector) => number} */
export const length = (a) => Math.sqrt(dot(a, a));

/** @type {(a: Vector, b: Vector) => number} */
export const distance = (a, b) => length(subtract(a, b));

/** @type {(a: Vector) => Vector} Zero stays zero. */
export const unit = (a) => scale(a, 1 / (length(a) || 1));

/** @type {(a: Vector, b: Vector, share: number) => Vector} */
export const between = (a, b, share) => add(a, subtract(b, a), share);

/** @type {(value: number, low: number, high: number) => number} */
export const clamp = (value, low, high) => Math.min(Math.max(value, low), high);

/**
 * @param {unknown} value
 * @returns {value is Vector}
 */
export function isVector(value) {
  return Array.isArray(value) && value.length === 3 && value.every(Number.isFinite);
}
