// What a click on the picture does, by the tool in use.

import { distance } from "../math/vector.js";
import { pickAt } from "../measure/picking.js";
import { hitAt } from "../measure/ray.js";
import { navigate } from "./navigation.js";
/** @import { Pick, Stage } from "../view/stage.js" */

/** @type {(a: Pick | null, b: Pick | null) => boolean} */
const isSame = (a, b) =>
  a && b
    ? a.instance === b.instance && a.kind === b.kind && a.index === b.index && (a.index >= 0 || distance(a.point, b.point) === 0)
    : a === b;

/** @type {(stage: Stage, surface: HTMLElement, pinLabel: (pick: Pick) => void) => void} */
export function useTools(stage, surface, pinLabel) {
  /** @param {PointerEvent} event */
  const click = ({ offsetX: x, offsetY: y, ctrlKey, metaKey }) => {
    if (stage.tool === "select") {
      const hit = hitAt(stage, x, y);
      if (hit && (ctrlKey || metaKey)) stage.toggle(hit.instance);
      else stage.select(hit ? [hit.instance] : []);
      return;
    }
    const pick = pickAt(stage, x, y);
    if (stage.tool === "label") return pick ? pinLabel(pick) : undefined;
    stage.picks = !pick ? [] : stage.picks.length === 1 ? [stage.picks[0], pick] : [pick];
    stage.changed("picks");
  };

  let due = 0;
  /** @param {PointerEvent | null} event */
  const hover = (event) => {
    cancelAnimationFrame(due);
    const at = event && stage.tool !== "select" ? [event.offsetX, event.offsetY] : null;
    due = requestAnimationFrame(() => {
      const pick = at && stage.tool !== "select" ? pickAt(stage, at[0], at[1]) : null;
      if (isSame(pick, stage.hover)) return;
      stage.hover = pick;
      stage.changed("hover");
    });
  };

  navigate(stage, surface, { click, hover });
  surface.ondblclick = () => {
    if (stage.tool === "select") stage.flyTo(stage.framing(stage.selection.size > 0 ? stage.selection : undefined));
  };
  stage.on(["tool"], () => (surface.style.cursor = stage.tool === "select" ? "" : "crosshair"));
}
