// The state of the page. Whoever changes a part of it says so, and the others follow.

import { place } from "../math/placement.js";
import { Camera, poseBetween } from "./camera.js";
import { Display } from "./display.js";
import { marked } from "./overrides.js";
/** @import { Check } from "../check/check.js" */
/** @import { Vector } from "../math/vector.js" */
/** @import { Assembly } from "../scene/assembly.js" */
/** @import { Pose } from "./camera.js" */

/** @typedef {"camera" | "display" | "selection" | "meshes" | "picks" | "hover" | "tool" | "check"} Topic */

/**
 * @typedef {object} Pick Something under the pointer.
 * @property {number} instance
 * @property {"face" | "edge" | "vertex" | "node" | "cap"} kind A node is a corner of stored triangles.
 * @property {number} index Among the faces, edges or vertices of the instance's shape.
 * @property {number} triangle Of a face.
 * @property {Vector} point In the model's frame, as assembled.
 */

const FLIGHT_MILLISECONDS = 280;

export class Stage {
  camera = new Camera();
  /** @type {Set<number>} */
  selection = new Set();
  /** @type {"select" | "measure" | "label"} What a click does. */
  tool = "select";
  /** @type {"any" | "face" | "edge" | "vertex"} What it may pick. */
  filter = "any";
  /** @type {Pick[]} What is being measured. */
  picks = [];
  /** @type {Pick | null} */
  hover = null;
  /** @type {"mm" | "in"} */
  unit = "mm";
  /** @type {Check | null} */
  check = null;
  /** @type {[Topic[], () => void][]} */
  #listeners = [];
  #flight = 0;

  /** @param {Assembly} assembly */
  constructor(assembly) {
    this.assembly = assembly;
    this.display = new Display(assembly);
    this.camera.up = assembly.tree.up;
  }

  /** @type {(topics: Topic[], listener: () => void) => void} */
  on(topics, listener) {
    this.#listeners.push([topics, listener]);
  }

  /** @param {Topic} topic */
  changed(topic) {
    if (topic === "display") {
      this.display.resolve();
      this.picks = this.picks.filter((pick) => this.display.shapes[pick.instance] >= 0);
      this.hover = null;
    }
    for (const [topics, listener] of this.#listeners) if (topics.includes(topic)) listener();
  }

  /** @param {Iterable<number>} instances */
  select(instances) {
    this.selection = new Set(instances);
    this.changed("selection");
  }

  /** @param {number} instance Adds it to the selection, or takes it out. */
  toggle(instance) {
    if (!this.selection.delete(instance)) this.selection.add(instance);
    this.changed("selection");
  }

  /** @param {Stage["tool"]} tool */
  use(tool) {
    [this.tool, this.picks, this.hover] = [tool, [], null];
    if (tool !== "select") this.select([]);
    this.changed("tool");
  }

  /** @type {(instances: Iterable<number>, hidden: boolean) => void} */
  hide(instances, hidden) {
    this.display.hidden.set(instances, Number(hidden));
    this.changed("display");
  }

  /** @param {Set<number>} instances */
  isolate(instances) {
    this.display.hidden.set(this.assembly.childrenOf(-1), 1);
    this.hide(instances, false);
    this.flyTo(this.framing());
  }

  showAll() {
    this.display.finding = null;
    this.display.transparent.own.clear();
    this.hide(this.assembly.childrenOf(-1), false);
  }

  /** @param {number} level Faces are numbered anew at each, so nothing stays picked. */
  showLevel(level) {
    [this.display.level, this.display.finding, this.picks] = [level, null, []];
    this.changed("display");
  }

  /**
   * The pose that shows what is visible: all of it, or that within some instances.
   * @param {Set<number>} [within]
   * @param {number[]} [direction] A yaw and a pitch.
   */
  framing(within, direction = []) {
    const { assembly, display } = this;
    const inside = within && marked(assembly.tree.parents, within);
    /** @param {(point: Vector) => void} visit */
    const eachCorner = (visit) =>
      display.shapes.forEach((shape, instance) => {
        if (shape < 0 || (inside && !inside[instance])) return;
        const [placement, [x, y, z]] = [display.meshPlacementOf(instance), assembly.shapes[shape].half];
        for (let corner = 0; corner < 8; corner++) {
          visit(place(placement, [corner & 1 ? x : -x, corner & 2 ? y : -y, corner & 4 ? z : -z]));
        }
      });
    return this.camera.framing(eachCorner, direction[0], direction[1]);
  }

  /** @param {Pose | null} pose With none, it only ends a flight that is under way. */
  flyTo(pose) {
    cancelAnimationFrame(this.#flight);
    if (!pose) return;
    const [from, start] = [this.camera.pose, performance.now()];
    const jumps = matchMedia("(prefers-reduced-motion: reduce)").matches;
    const step = () => {
      const share = jumps ? 1 : Math.min((performance.now() - start) / FLIGHT_MILLISECONDS, 1);
      this.camera.pose = poseBetween(from, pose, share * share * (3 - 2 * share));
      this.changed("camera");
      if (share < 1) this.#flight = requestAnimationFrame(step);
    };
    step();
  }
}
