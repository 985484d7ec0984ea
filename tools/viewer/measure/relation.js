// The distance and the angle between two picks.

import { add, cross, distance, dot, length, subtract } from "../math/vector.js";
import { describe } from "./entity.js";
import { angleText, bareLength, lengthText } from "./numbers.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Pick, Stage } from "../view/stage.js" */
/** @import { Basis, Datum, Row } from "./entity.js" */

/** Directions within so many radians are parallel. Stored numbers are rounded, and facets more so. */
const PARALLEL = { exact: 1e-4, predicted: 1e-4, mesh: 2e-3 };
const RANKS = { point: 0, line: 1, plane: 2 };

/**
 * @param {Stage} stage
 * @param {Pick} first
 * @param {Pick} second
 * @returns {{rows: Row[], span: {ends: Vector[], text: string} | null}}
 */
export function relate(stage, first, second) {
  const [a, b] = [first, second].map((pick) => describe(stage, pick).datum);
  /** @type {Basis[]} */
  const worstFirst = ["mesh", "predicted"];
  const basis = worstFirst.find((it) => it === a.basis || it === b.basis) ?? "exact";
  const angle = angleBetween(a, b);
  const isParallel = angle !== null && angle < PARALLEL[basis];
  const ends = RANKS[a.kind] <= RANKS[b.kind] ? nearest(a, b, isParallel) : nearest(b, a, isParallel)?.reverse();

  /** @type {Row[]} */
  const rows = [];
  if (ends) {
    const name = `${a.name[0].toUpperCase()}${a.name.slice(1)} to ${b.name}`;
    rows.push({ name, value: lengthText(distance(ends[0], ends[1]), stage.unit), basis });
    const steps = subtract(ends[1], ends[0]).map((step) => bareLength(Math.abs(step), stage.unit));
    if (steps.filter((step) => step !== "0").length > 1) {
      rows.push({ name: "Along X, Y, Z", value: steps.join(", "), basis });
    }
  }
  if (angle !== null) {
    const [acute, obtuse] = [angleText(angle), angleText(Math.PI - angle)];
    const value = isParallel ? "Parallel" : acute === obtuse ? acute : `${acute} / ${obtuse}`;
    rows.push({ name: "Angle", value, basis });
  }
  if (!ends && basis === "mesh") {
    const value = lengthText(distance(first.point, second.point), stage.unit);
    rows.push({ name: "Point to point", value, basis });
  }
  const span = ends && { ends, text: `${basis === "mesh" ? "≈ " : ""}${rows[0].value}` };
  return { rows, span: span ?? null };
}

/** @type {(a: Datum, b: Datum) => number | null} At most a right angle. A circle counts as its plane. */
function angleBetween(a, b) {
  if (!a.direction || !b.direction) return null;
  const angle = Math.atan2(length(cross(a.direction, b.direction)), Math.abs(dot(a.direction, b.direction)));
  return (a.kind === "line") === (b.kind === "line") ? angle : Math.PI / 2 - angle;
}

/**
 * The nearest points of the two, of which the first has no more dimensions. None where a plane is crossed.
 * @type {(a: Datum, b: Datum, isParallel: boolean) => Vector[] | undefined}
 */
function nearest(a, b, isParallel) {
  if (b.kind === "point" || !b.direction) return [a.origin, b.origin];
  let from = a.origin;
  if (a.kind !== "point" && a.direction && !isParallel) {
    if (b.kind === "plane") return undefined;
    const across = cross(b.direction, cross(a.direction, b.direction));
    from = add(from, a.direction, dot(subtract(b.origin, from), across) / dot(a.direction, across));
  }
  const along = dot(subtract(from, b.origin), b.direction);
  return [from, b.kind === "line" ? add(b.origin, b.direction, along) : add(from, b.direction, -along)];
}
