// The controls of the section and the exploded view.

import { vectorAt } from "../math/vector.js";
import { MOST_EXPLODE } from "../view/display.js";
import { byId, fill, iconButton, make, segments } from "./dom.js";
/** @import { Section } from "../view/display.js" */
/** @import { Stage } from "../view/stage.js" */

/**
 * A section through the middle of the view that takes away the near side.
 * @type {(stage: Stage, axis?: number) => Section}
 */
export function sectionAcross(stage, axis) {
  const back = stage.camera.axes()[2];
  const sizes = back.map(Math.abs);
  axis ??= sizes.indexOf(Math.max(...sizes));
  const [low, high] = extent(stage, axis);
  return { axis, flipped: back[axis] < 0, position: Number(((low + high) / 2).toPrecision(9)) };
}

/** @type {(stage: Stage, axis: number) => [number, number]} Of what is shown. */
function extent({ assembly, display }, axis) {
  let [low, high] = [Infinity, -Infinity];
  display.shapes.forEach((shape, instance) => {
    if (shape < 0) return;
    const shift = vectorAt(display.shifts, instance)[axis];
    low = Math.min(low, assembly.lows[3 * instance + axis] + shift);
    high = Math.max(high, assembly.highs[3 * instance + axis] + shift);
  });
  return low <= high ? [low, high] : [0, 0];
}

/** @param {Stage} stage */
export function showSliders(stage) {
  const { display } = stage;
  const slider = make("input", { type: "range", step: "any", ariaLabel: "Section position" });
  const field = make("input", { type: "number", step: "any", ariaLabel: "Section position in mm" });
  const axes = make("div");
  /** @param {Partial<Section>} change */
  const alter = (change) => {
    display.section &&= { ...display.section, ...change };
    stage.changed("display");
  };
  for (const input of [slider, field]) {
    input.oninput = () => {
      if (Number.isFinite(input.valueAsNumber)) alter({ position: input.valueAsNumber });
    };
  }
  const flip = iconButton("flip", "Keep the other side", () => alter({ flipped: !display.section?.flipped }));
  const section = make("div", { className: "card" }, make("b", {}, "Section"), axes, slider, field, "mm", flip);

  const spread = make("input", { type: "range", step: "any", min: "0.01", max: String(MOST_EXPLODE) });
  spread.ariaLabel = "Explosion";
  spread.oninput = () => {
    display.explode = spread.valueAsNumber;
    stage.changed("display");
  };
  const explosion = make("div", { className: "card" }, make("b", {}, "Explode"), spread);

  const update = () => {
    [section.hidden, explosion.hidden] = [!display.section, display.explode === 0];
    spread.valueAsNumber = display.explode;
    if (!display.section) return;
    const { axis, position } = display.section;
    [slider.min, slider.max] = extent(stage, axis).map(String);
    slider.valueAsNumber = position;
    if (document.activeElement !== field) field.valueAsNumber = Number(position.toFixed(3));
    fill(axes, [segments("Section axis", [["X", 0], ["Y", 1], ["Z", 2]], axis, (it) => alter(sectionAcross(stage, it)))]);
  };
  fill(byId("sliders"), [explosion, section]);
  stage.on(["display"], update);
  update();
}
