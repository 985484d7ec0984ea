// Between the stage and a saved view. docs/viewer.md lists the fields.

import { clamp, isVector } from "../math/vector.js";
import { MOST_EXPLODE } from "../view/display.js";
/** @import { Overrides } from "../view/overrides.js" */
/** @import { Stage } from "../view/stage.js" */
/** @import { Paths } from "./paths.js" */
/** @import { Mark } from "./store.js" */

/** @type {(stage: Stage, paths: Paths, name: string) => Mark} */
export function captureView({ assembly, camera, display }, paths, name) {
  /** @param {Overrides} overrides */
  const listed = ({ own }) => [...own].map(([instance, value]) => [paths.of(instance), value]);
  return {
    name,
    camera: { ...camera.pose, up: camera.up, perspective: camera.perspective },
    hidden: listed(display.hidden),
    transparent: listed(display.transparent),
    colours: listed(display.recoloured),
    section: display.section && { ...display.section },
    explode: display.explode,
    level: assembly.tree.levels[display.level] ?? null,
    edges: display.edges,
    representation: display.byRepresentation,
  };
}

/** @type {(stage: Stage, paths: Paths, view: Mark) => void} What it lacks takes its usual value. */
export function restoreView(stage, paths, view) {
  const { assembly, camera, display } = stage;
  /** @type {(overrides: Overrides, list: unknown) => void} */
  const restore = ({ own }, list) => {
    own.clear();
    for (const entry of Array.isArray(list) ? list : []) {
      const instance = paths.find(entry?.[0]);
      if (instance >= 0 && Number.isInteger(entry[1])) own.set(instance, entry[1]);
    }
  };
  restore(display.hidden, view.hidden);
  restore(display.transparent, view.transparent);
  restore(display.recoloured, view.colours);
  const { axis, flipped, position } = view.section ?? {};
  const isCut = [0, 1, 2].includes(axis) && Number.isFinite(position);
  display.section = isCut ? { axis, flipped: flipped === true, position } : null;
  display.explode = Number.isFinite(view.explode) ? clamp(view.explode, 0, MOST_EXPLODE) : 0;
  display.edges = view.edges !== false;
  display.byRepresentation = view.representation === true;

  const { target, yaw, pitch, height, up, perspective } = view.camera ?? {};
  if (typeof up === "string" && /^-?[xyz]$/.test(up)) camera.up = up;
  camera.perspective = perspective !== false;
  stage.showLevel(Math.max(assembly.tree.levels.indexOf(view.level), 0));
  const isWhole = isVector(target) && isVector([yaw, pitch, height]) && height > 0;
  stage.flyTo(isWhole ? { target, yaw, pitch: clamp(pitch, -90, 90), height } : stage.framing());
}
