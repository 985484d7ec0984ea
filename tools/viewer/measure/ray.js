// What a ray meets first, among what is shown.

import { placeBack, turnBack } from "../math/placement.js";
import { add, cross, distance, dot, subtract, vectorAt } from "../math/vector.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Mesh } from "../scene/mesh.js" */
/** @import { Ray } from "../view/camera.js" */
/** @import { Display } from "../view/display.js" */
/** @import { Stage } from "../view/stage.js" */

/** @typedef {{instance: number, triangle: number, reach: number, point: Vector}} Hit A cap has triangle -1. */

/** Triangles that follow each other lie together, so a box round each run of them is index enough. */
const RUN = 64;

/** @type {WeakMap<Mesh, Float32Array>} */
const boxes = new WeakMap();

/** @type {(stage: Stage, point: Vector) => Ray} From the eye. */
export function sightLine({ assembly, camera, display }, point) {
  return camera.rayTo(point, distance(point, assembly.centre) + display.radius);
}

/** @type {(stage: Stage, x: number, y: number) => Hit | null} A ghost counts only with nothing behind it. */
export function hitAt(stage, x, y) {
  const ray = sightLine(stage, stage.camera.pointAt(x, y));
  return cast(stage.display, ray, false) ?? cast(stage.display, ray, true);
}

/** @type {(stage: Stage, point: Vector, pixels: number) => boolean} It may lie so many pixels deep. */
export function isInSight(stage, point, pixels) {
  const [ray, plane] = [sightLine(stage, point), stage.display.plane()];
  const leeway = pixels / stage.camera.projector()(point)[2];
  if (leeway < 0 || (plane && dot(plane.normal, point) > plane.offset + leeway / pixels)) return false;
  return (cast(stage.display, ray, false)?.reach ?? Infinity) > distance(ray.origin, point) - leeway;
}

/** @type {(display: Display, ray: Ray, ghosts: boolean) => Hit | null} */
function cast(display, ray, ghosts) {
  /** @type {[number, number][]} Where the ray may enter each instance. */
  const candidates = [];
  display.shapes.forEach((shape, instance) => {
    if (shape < 0 || display.isGhost(instance) !== ghosts) return;
    const [to, radius] = [subtract(vectorAt(display.centres, instance), ray.origin), display.radii[instance]];
    const along = dot(to, ray.direction);
    if (along > -radius && dot(to, to) - along * along < radius * radius) candidates.push([along - radius, instance]);
  });

  // The stretch of the ray that the section leaves.
  let [from, to] = [0, Infinity];
  const plane = display.plane();
  if (plane) {
    const [height, climb] = [dot(plane.normal, ray.origin) - plane.offset, dot(plane.normal, ray.direction)];
    if (height > 0 && climb >= 0) return null;
    if (height > 0) from = -height / climb;
    else if (climb > 0) to = -height / climb;
  }
  /** @type {Hit | null} */
  let best = null;
  for (const [entry, instance] of candidates.sort((a, b) => a[0] - b[0])) {
    const mesh = display.meshOf(instance);
    if (entry > (best?.reach ?? to)) break;
    if (!mesh) continue;
    const placement = display.meshPlacementOf(instance);
    const local = { origin: placeBack(placement, ray.origin), direction: turnBack(placement, ray.direction) };
    const found = meet(mesh, local, from);
    if (!found) continue;
    const isCap = from > 0 && !ghosts && found.isBack && mesh.closed[mesh.faceOf(found.triangle)] === 1;
    const reach = isCap ? from : found.reach;
    if (reach >= (best?.reach ?? to)) continue;
    best = { instance, triangle: isCap ? -1 : found.triangle, reach, point: add(ray.origin, ray.direction, reach) };
  }
  return best;
}

/** @type {(mesh: Mesh, ray: Ray, from: number) => {triangle: number, reach: number, isBack: boolean} | null} */
function meet(mesh, ray, from) {
  const all = boxes.get(mesh) ?? runBoxes(mesh);
  boxes.set(mesh, all);
  let best = null;
  for (let run = 0; 6 * run < all.length; run++) {
    if (!crossesBox(ray, all, 6 * run)) continue;
    const end = Math.min(RUN * (run + 1), mesh.triangles.length / 3);
    for (let triangle = RUN * run; triangle < end; triangle++) {
      const [a, b, c] = mesh.cornersOf(triangle);
      const [side, other, start] = [subtract(b, a), subtract(c, a), subtract(ray.origin, a)];
      const [normal, swept] = [cross(side, other), cross(start, ray.direction)];
      const facing = -dot(normal, ray.direction);
      const [u, v, reach] = [dot(other, swept) / facing, -dot(side, swept) / facing, dot(start, normal) / facing];
      const isInside = u > -1e-9 && v > -1e-9 && u + v < 1 + 1e-9;
      if (isInside && reach > from && (!best || reach < best.reach)) best = { triangle, reach, isBack: facing < 0 };
    }
  }
  return best;
}

/** @type {(ray: Ray, all: Float32Array, at: number) => boolean} */
function crossesBox({ origin, direction }, all, at) {
  let [enter, leave] = [-Infinity, Infinity];
  for (let axis = 0; axis < 3; axis++) {
    const low = (all[at + axis] - origin[axis]) / direction[axis];
    const high = (all[at + axis + 3] - origin[axis]) / direction[axis];
    enter = Math.max(enter, Math.min(low, high));
    leave = Math.min(leave, Math.max(low, high));
  }
  // A ray in a side of the box gives no number, and counts.
  return !(enter > leave);
}

/** @param {Mesh} mesh */
function runBoxes({ triangles, corners, points }) {
  const all = new Float32Array(6 * Math.ceil(triangles.length / 3 / RUN));
  all.forEach((_, at) => (all[at] = at % 6 < 3 ? Infinity : -Infinity));
  triangles.forEach((corner, place) => {
    for (let axis = 0, at = 6 * Math.floor(place / 3 / RUN); axis < 3; axis++, at++) {
      all[at] = Math.min(all[at], points[3 * corners[corner] + axis]);
      all[at + 3] = Math.max(all[at + 3], points[3 * corners[corner] + axis]);
    }
  });
  return all;
}
