// The vertex, edge or face under the pointer, in that order.

import { place } from "../math/placement.js";
import { between, clamp, subtract, vectorAt } from "../math/vector.js";
import { EdgeKind, FaceKind } from "../scene/mesh.js";
import { hitAt, isInSight } from "./ray.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Pick, Stage } from "../view/stage.js" */
/** @import { Hit } from "./ray.js" */

/** @typedef {Pick & {miss: number}} Candidate Its point is as shown, and so many pixels off. */

/** In pixels: how near the pointer must be, with and without a filter. */
const [WIDE_REACH, REACH] = [12, 6];
/** An edge may lie so many pixels behind the facets beside it. */
const DEPTH = 3;
/** Each costs a ray. */
const MOST_TRIED = 24;

/** @type {(stage: Stage, x: number, y: number) => Pick | null} Only a fine mesh can be picked. */
export function pickAt(stage, x, y) {
  const { display, filter } = stage;
  const reach = filter === "any" ? REACH : WIDE_REACH;
  const hit = hitAt(stage, x, y);
  // On an outline the pointer may be just off the part.
  const beside = [[reach, 0], [-reach, 0], [0, reach], [0, -reach]].map(([a, b]) => hitAt(stage, x + a, y + b));
  const hits = [hit, ...beside].filter((it) => it !== null).filter((it) => display.meshOf(it.instance)?.facts);
  const instances = [...new Set(hits.map((it) => it.instance))];

  /** @param {Candidate[]} candidates */
  const nearest = (candidates) =>
    candidates
      .filter((it) => it.miss < reach)
      .sort((a, b) => a.miss - b.miss)
      .slice(0, MOST_TRIED)
      .find((it) => isInSight(stage, it.point, DEPTH));
  /** @type {Pick | undefined} */
  let pick;
  if (filter === "any" || filter === "vertex") {
    const nodes = hits.flatMap((it) => nodesOf(stage, it, x, y));
    pick = nearest(instances.flatMap((it) => verticesOf(stage, it, x, y))) ?? nearest(nodes);
  }
  if (filter === "any" || filter === "edge") {
    pick ??= nearest(instances.flatMap((it) => edgesOf(stage, it, x, y, reach)));
  }
  if ((filter === "any" || filter === "face") && hit && hit === hits[0]) {
    const index = hit.triangle < 0 ? -1 : (display.meshOf(hit.instance)?.faceOf(hit.triangle) ?? -1);
    pick ??= { ...hit, kind: index < 0 ? "cap" : "face", index };
  }
  return pick ? { ...pick, point: subtract(pick.point, vectorAt(display.shifts, pick.instance)) } : null;
}

/** @type {(stage: Stage, instance: number, x: number, y: number) => Candidate[]} */
function verticesOf({ assembly, camera, display }, instance, x, y) {
  const facts = display.meshOf(instance)?.facts;
  const [project, placement] = [camera.projector(), assembly.placementOf(instance)];
  // Where a circle happens to start is no corner.
  const corners = new Set(facts?.edges.flatMap(({ ends = [] }, edge) => {
    return ends[0] === ends[1] || display.meshOf(instance)?.edgeKinds[edge] === EdgeKind.seam ? [] : ends;
  }));
  return [...corners].map((index) => {
    const point = display.shifted(instance, place(placement, facts?.vertices[index][1] ?? [0, 0, 0]));
    return { instance, kind: "vertex", index, triangle: -1, point, miss: missOf(project(point), x, y) };
  });
}

/** @type {(stage: Stage, hit: Hit, x: number, y: number) => Candidate[]} */
function nodesOf({ camera, display }, { instance, triangle }, x, y) {
  const mesh = display.meshOf(instance);
  if (!mesh || triangle < 0 || mesh.faceKinds[mesh.faceOf(triangle)] !== FaceKind.meshed) return [];
  if (mesh.edgeKinds.length > 0) return [];
  const [project, placement] = [camera.projector(), display.meshPlacementOf(instance)];
  return mesh.cornersOf(triangle).map((corner) => {
    const point = place(placement, corner);
    return { instance, kind: "node", index: -1, triangle, point, miss: missOf(project(point), x, y) };
  });
}

/** @type {(stage: Stage, instance: number, x: number, y: number, reach: number) => Candidate[]} */
function edgesOf({ camera, display }, instance, x, y, reach) {
  const mesh = display.meshOf(instance);
  const [project, placement] = [camera.projector(), display.meshPlacementOf(instance)];
  /** @type {Candidate[]} */
  const near = [];
  mesh?.edgeKinds.forEach((kind, index) => {
    if (kind === EdgeKind.seam) return;
    const points = mesh.pointsOf(index).map((point) => place(placement, point));
    const pixels = points.map(project);
    for (let at = 1; at < points.length; at++) {
      const [from, to] = [pixels[at - 1], pixels[at]];
      const [across, down] = subtract(to, from);
      const share = clamp(((x - from[0]) * across + (y - from[1]) * down) / (across ** 2 + down ** 2) || 0, 0, 1);
      const miss = from[2] > 0 && to[2] > 0 ? missOf(between(from, to, share), x, y) : Infinity;
      if (miss >= reach) continue;
      // Perspective gives the nearer half of a segment more of its pixels.
      const point = between(points[at - 1], points[at], (share * to[2]) / (from[2] + share * (to[2] - from[2])));
      near.push({ instance, kind: "edge", index, triangle: -1, point, miss });
    }
  });
  return near;
}

/** @type {(projected: Vector, x: number, y: number) => number} */
const missOf = ([across, down, zoom], x, y) => (zoom > 0 ? Math.hypot(across - x, down - y) : Infinity);
