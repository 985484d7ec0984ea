// The labels on the picture, and the box that one is typed in.

import { isVector } from "../math/vector.js";
import { describe } from "../measure/entity.js";
import { isInSight } from "../measure/ray.js";
import { byId, complain, fill, make } from "./dom.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Paths } from "../markup/paths.js" */
/** @import { Mark, Store } from "../markup/store.js" */
/** @import { Pick, Stage } from "../view/stage.js" */

/** @typedef {{name: string, mark: Mark, instance: number, position: Vector, element: HTMLElement}} Pin */

/** Whether a pin is covered takes a ray, so it is asked only once the picture is still. */
const STILL_MILLISECONDS = 200;
const MOST_RAYS = 100;
/** In pixels: a pin is on the true surface, which may be under the mesh. */
const DEPTH = 6;
const LONGEST_TEXT = 2000;

/** @type {(store: Store, name: string, mark: Mark | null) => void} */
export function save(store, name, mark) {
  store.set(name, mark).catch((error) => complain("Not saved; only this open page has the change", error));
}

export class Labels {
  /** @type {Pin[]} */
  pins = [];
  /** @type {Pin | null} The one being typed. */
  #draft = null;
  #layer = make("div");
  #stillness = 0;

  /**
   * @param {Stage} stage
   * @param {Store} store
   * @param {Paths} paths
   */
  constructor(stage, store, paths) {
    this.stage = stage;
    this.store = store;
    this.paths = paths;
    byId("labels").append(this.#layer);
    store.listeners.push(() => this.#rebuild());
    stage.on(["camera", "display", "meshes"], () => this.#arrange());
  }

  /** @param {Pick} pick */
  add(pick) {
    const { id } = describe(this.stage, pick);
    const entity = ["face", "edge", "vertex"].includes(pick.kind) ? { kind: pick.kind, id } : null;
    const mark = { text: "", position: pick.point, path: this.paths.of(pick.instance), entity };
    this.stage.use("select");
    this.edit(this.store.newName("label"), mark);
  }

  /** @type {(name: string, mark: Mark) => void} Enter or a click elsewhere keeps it; Escape does not. */
  edit(name, mark) {
    const input = make("input", { value: mark.text, maxLength: LONGEST_TEXT, placeholder: "Label", ariaLabel: "Label" });
    const draft = this.#pin(name, mark, input);
    input.onkeydown = ({ key, isComposing }) => {
      if (key === "Escape") input.value = mark.text;
      if ((key === "Escape" || key === "Enter") && !isComposing) input.blur();
    };
    input.onblur = () => {
      const text = input.value.trim();
      if (this.#draft === draft) this.#draft = null;
      draft.element.remove();
      if (text !== "" && text !== mark.text) save(this.store, name, { ...mark, text });
      this.#arrange();
    };
    this.#draft = draft;
    byId("labels").append(draft.element);
    this.#arrange();
    input.focus({ preventScroll: true });
  }

  /** @param {Pin} pin */
  placeOf({ instance, position }) {
    return this.stage.display.shifted(instance, position);
  }

  /** @type {(name: string, mark: Mark, content: HTMLElement) => Pin} */
  #pin(name, mark, content) {
    const element = make("div", { className: "pin" }, content);
    return { name, mark, instance: this.paths.find(mark.path), position: mark.position, element };
  }

  #rebuild() {
    const whole = this.store.all("label").filter(([, it]) => typeof it.text === "string" && isVector(it.position));
    this.pins = whole.map(([name, mark]) => {
      return this.#pin(name, mark, make("span", { title: mark.text, ondblclick: () => this.edit(name, mark) }, mark.text));
    });
    fill(this.#layer, this.pins.map((pin) => pin.element));
    this.#arrange();
  }

  #arrange() {
    const { camera, display } = this.stage;
    const project = camera.projector();
    for (const pin of this.#draft ? [...this.pins, this.#draft] : this.pins) {
      const [x, y, zoom] = project(this.placeOf(pin));
      const isGone = zoom <= 0 || display.shapes[pin.instance] < 0 || pin.name === this.#draft?.name;
      pin.element.hidden = isGone && pin !== this.#draft;
      pin.element.style.translate = `${Math.round(x)}px ${Math.round(y)}px`;
    }
    clearTimeout(this.#stillness);
    this.#stillness = setTimeout(() => {
      for (const pin of this.pins.filter((it) => !it.element.hidden).slice(0, MOST_RAYS)) {
        pin.element.classList.toggle("covered", !isInSight(this.stage, this.placeOf(pin), DEPTH));
      }
    }, STILL_MILLISECONDS);
  }
}
