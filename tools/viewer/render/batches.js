// Culls the instances, chooses a level of detail for each, and groups those that are drawn alike.

import { dot, vectorAt } from "../math/vector.js";
import { speck } from "./geometry.js";
/** @import { Mesh } from "../scene/mesh.js" */
/** @import { Stage } from "../view/stage.js" */

/** @typedef {{mesh: Mesh, first: number, count: number}} Run Of a frame's list of instances. */
/** @typedef {Run & {hasEdges: boolean, isGhost: boolean}} Batch */

/** The least radius, in pixels, for the fine mesh, for the coarse one with edges, and without. */
const TIERS = [24, 10, 2];
const SPECK = TIERS.length;
/** Up to so many cut instances are capped one by one, which keeps each cap its own colour. */
const MOST_LONE_CAPS = 200;
/** A scene this light has no need of coarse meshes. */
const FEW_TRIANGLES = 1e6;

/** @type {WeakMap<Mesh, Mesh>} */
const specks = new WeakMap();

/**
 * @param {Stage} stage
 * @returns {{instances: number[], batches: Batch[], cut: Run[]}}
 */
export function plan({ assembly, display, camera }) {
  const [project, plane] = [camera.projector(), display.plane()];
  /** @type {Map<number, number[]>} By shape, tier and whether they are ghosts. */
  const groups = new Map();
  /** @type {Set<number>} */
  const crossing = new Set();
  let triangles = 0;
  display.shapes.forEach((shape, instance) => {
    const mesh = shape < 0 ? null : display.meshOf(instance);
    if (!mesh) return;
    const [centre, radius] = [vectorAt(display.centres, instance), display.radii[instance]];
    const height = plane ? dot(plane.normal, centre) - plane.offset : -Infinity;
    const pixels = height > radius ? 0 : camera.apparentRadius(project(centre), radius);
    if (pixels === 0) return;
    const found = TIERS.findIndex((least) => pixels >= least);
    const [tier, isGhost] = [found < 0 ? SPECK : found, display.isGhost(instance)];
    const key = 2 * (shape * (SPECK + 1) + tier) + Number(isGhost);
    if (!groups.get(key)?.push(instance)) groups.set(key, [instance]);
    if (height > -radius && !isGhost && tier < SPECK) crossing.add(instance);
    triangles += mesh.triangles.length / 3;
  });

  /** @type {number[]} */
  const instances = [];
  /** @type {(mesh: Mesh, members: number[]) => Run} */
  const run = (mesh, members) => {
    for (const member of members) instances.push(member);
    return { mesh, first: instances.length - members.length, count: members.length };
  };
  /** @type {Run[]} */
  const cut = [];
  const batches = [...groups].map(([key, members]) => {
    const { coarse, half } = assembly.shapes[display.shapes[members[0]]];
    const [tier, best] = [(key >> 1) % (SPECK + 1), /** @type {Mesh} */ (display.meshOf(members[0]))];
    let mesh = tier === 0 || triangles < FEW_TRIANGLES ? best : (coarse ?? best);
    if (tier === SPECK && triangles >= FEW_TRIANGLES) {
      mesh = specks.get(best) ?? speck(half, best);
      specks.set(best, mesh);
    }
    const capped = members.filter((member) => crossing.has(member));
    if (crossing.size <= MOST_LONE_CAPS) capped.forEach((member) => cut.push(run(mesh, [member])));
    else if (capped.length > 0) cut.push(run(mesh, capped));
    return { ...run(mesh, members), hasEdges: tier < 2, isGhost: key % 2 === 1 };
  });
  return { instances, batches, cut };
}
