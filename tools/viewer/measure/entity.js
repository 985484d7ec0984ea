// What can be said of one picked face, edge or vertex.

import { place, turn, uniformScale } from "../math/placement.js";
import { add, cross, distance, dot, length, subtract, unit } from "../math/vector.js";
import { FaceKind } from "../scene/mesh.js";
import { angleText, areaText, lengthText, pointText } from "./numbers.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Mesh } from "../scene/mesh.js" */
/** @import { Fact } from "../scene/records.js" */
/** @import { Pick, Stage } from "../view/stage.js" */

/** @typedef {"exact" | "predicted" | "mesh"} Basis What a value rests on. */
/** @typedef {{name: string, value: string, basis: Basis}} Row */

/**
 * @typedef {object} Datum What distances and angles are taken from. Lines and planes have no ends.
 * @property {"point" | "line" | "plane"} kind
 * @property {string} name
 * @property {Vector} origin As near to the picked point as it can be.
 * @property {Vector} [direction] Along a line, or square to a plane or circle.
 * @property {Basis} basis
 */

/** @typedef {{title: string, id: number | null, rows: Row[], datum: Datum}} Entity */

/** @type {Record<string, string>} */
const TITLES = {
  plane: "Planar face",
  bore: "Bore",
  cylinder: "Cylindrical face",
  cone: "Conical face",
  sphere: "Spherical face",
  torus: "Toroidal face",
  revolution: "Face of revolution",
  freeform: "Freeform face",
  mesh: "Meshed face",
  line: "Straight edge",
  circle: "Circular edge",
  ellipse: "Elliptical edge",
  curve: "Curved edge",
  polyline: "Meshed edge",
};

/** @type {(stage: Stage, pick: Pick) => Entity} */
export function describe(stage, pick) {
  const mesh = /** @type {Mesh} */ (stage.display.meshOf(pick.instance));
  const { kind, index, point } = pick;
  const fact = kind === "face" ? mesh.facts?.faces[index] : kind === "edge" ? mesh.facts?.edges[index] : null;
  if (fact) return describeFact(stage, pick, mesh, fact);
  const basis = kind === "vertex" && !isMeshVertex(mesh, index) ? "exact" : "mesh";
  return {
    title: kind === "vertex" ? "Vertex" : kind === "node" ? "Mesh point" : "Point on the section",
    id: kind === "vertex" ? (mesh.facts?.vertices[index][0] ?? null) : null,
    rows: [{ name: "Position", value: pointText(point, stage.unit), basis }],
    datum: { kind: "point", name: kind === "vertex" ? "vertex" : "point", origin: point, basis },
  };
}

/** @type {(mesh: Mesh, vertex: number) => boolean} Whether only polylines end there. */
const isMeshVertex = (mesh, vertex) =>
  !mesh.facts?.edges.some((edge) => edge.kind !== "polyline" && edge.ends?.includes(vertex));

/** @type {(stage: Stage, pick: Pick, mesh: Mesh, fact: Fact) => Entity} */
function describeFact({ assembly, display, unit: units }, pick, mesh, fact) {
  const isFace = pick.kind === "face";
  const placement = assembly.placementOf(pick.instance);
  const meshPlacement = assembly.meshPlacementOf(pick.instance, display.shapes[pick.instance]);
  /** @param {Vector[]} points */
  const placed = (points) => points.map((point) => place(meshPlacement, point));
  // A stretched instance has no radii, and only its mesh tells its sizes.
  const factor = uniformScale(placement);
  /** @type {Basis} */
  const basis = isFace && mesh.faceKinds[pick.index] === FaceKind.predicted ? "predicted" : "exact";
  /** @type {Row[]} */
  const rows = [];
  /** @type {Datum} */
  let datum = { kind: "point", name: "picked point", origin: pick.point, basis: "mesh" };

  if (fact.frame && factor !== null) {
    const [origin, direction] = [place(placement, fact.frame[0]), unit(turn(placement, fact.frame[1]))];
    const along = dot(subtract(pick.point, origin), direction);
    for (const [name, value] of sizesOf(fact, (size) => lengthText(size * factor, units))) {
      rows.push({ name, value, basis });
    }
    if (fact.kind === "plane") {
      datum = { kind: "plane", name: "plane", origin: add(pick.point, direction, -along), direction, basis };
    } else if (isFace && fact.kind !== "sphere") {
      datum = { kind: "line", name: "axis", origin: add(origin, direction, along), direction, basis };
    } else {
      datum = { kind: "point", name: "centre", origin, direction: isFace ? undefined : direction, basis };
      rows.push({ name: "Centre", value: pointText(origin, units), basis });
    }
  } else if (fact.kind === "mesh" || fact.kind === "plane") {
    const direction = unit(normalOf(placed(mesh.cornersOf(pick.triangle))));
    datum = { kind: "plane", name: "facet", origin: pick.point, direction, basis: "mesh" };
  }

  if (fact.kind === "line" && fact.ends) {
    const [from, to] = fact.ends.map((end) => place(placement, mesh.facts?.vertices[end][1] ?? [0, 0, 0]));
    const direction = unit(subtract(to, from));
    const origin = add(from, direction, dot(subtract(pick.point, from), direction));
    datum = { kind: "line", name: "line", origin, direction, basis };
    rows.push({ name: "Length", value: lengthText(distance(from, to), units), basis });
  } else if (fact.size !== undefined && factor !== null) {
    const value = isFace ? areaText(fact.size * factor ** 2, units) : lengthText(fact.size * factor, units);
    rows.push({ name: isFace ? "Area" : "Length", value, basis: fact.sampled ? "mesh" : basis });
  } else if (isFace) {
    let area = 0;
    for (let at = mesh.firstTriangles[pick.index]; at < mesh.firstTriangles[pick.index + 1]; at++) {
      area += length(normalOf(placed(mesh.cornersOf(at)))) / 2;
    }
    rows.push({ name: "Area", value: areaText(area, units), basis: "mesh" });
  } else {
    const points = placed(mesh.pointsOf(pick.index));
    const sum = points.slice(1).reduce((sum, point, at) => sum + distance(point, points[at]), 0);
    rows.push({ name: "Length", value: lengthText(sum, units), basis: "mesh" });
  }
  return { title: TITLES[fact.kind], id: fact.id, rows, datum };
}

/** @type {(corners: Vector[]) => Vector} As long as twice the triangle's area. */
const normalOf = ([a, b, c]) => cross(subtract(b, a), subtract(c, a));

/** @type {(fact: Fact, text: (size: number) => string) => [string, string][]} */
function sizesOf({ kind, numbers = [] }, text) {
  const [first, second] = numbers;
  if (kind === "cone") return [["Included angle", angleText(2 * first)]];
  if (kind === "torus") return [["Tube radius", text(second)], ["Ring diameter", text(2 * first)]];
  if (kind === "ellipse") {
    return [["Major axis", text(2 * Math.max(first, second))], ["Minor axis", text(2 * Math.min(first, second))]];
  }
  return numbers.length === 1 ? [["Diameter", text(2 * first)], ["Radius", text(first)]] : [];
}
