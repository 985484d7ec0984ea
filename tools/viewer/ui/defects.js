// The list of what one test finds. A click on a row singles it out, and zooms to it.

import { figure } from "../check/axis.js";
import { GRADE_NAMES } from "../check/criterion.js";
import { numeral } from "../measure/numbers.js";
import { fill, make, pressed } from "./dom.js";
/** @import { Check } from "../check/check.js" */
/** @import { Criterion } from "../check/criterion.js" */
/** @import { Finding } from "../scene/records.js" */
/** @import { Stage } from "../view/stage.js" */

/** The list grows by so many rows at a time. */
const PAGE = 25;

/** @type {(stage: Stage, check: Check, criterion: Criterion) => {element: HTMLElement, update: () => void}} */
export function defectsOf(stage, check, criterion) {
  const { assembly, display, camera } = stage;
  const { unit, name } = criterion.record;
  const list = make("ul", { className: "items" });
  const more = make("button", { className: "framed more" });
  let shown = PAGE;

  /** @param {number} at */
  const isChosen = (at) => check.chosen?.criterion === criterion && check.chosen.at === at;
  /** @param {number} at */
  const rowOf = (at) => {
    const [mark, { side, value, limit }] = [check.markOf(criterion, at), criterion.verdictOn(at)];
    const [own, other] = mark.members.map(({ kind, id }) => `${kind} #${id}`);
    const path = assembly.lineageOf(mark.instance).map((it) => assembly.tree.names[it] || assembly.partOf(it).name);
    const title = other ? `${own} (${other})` : own;
    const amount = `${figure(value)}${unit === "°" || !unit ? "" : " "}${unit}`;
    const detail = `${amount}, ${side === "low" ? "under" : "over"} ${figure(limit)}`;
    const grade = GRADE_NAMES[mark.grade];
    const button = make(
      "button",
      { className: "finding", title: `${name} of ${path.join("/")} at (${mark.position.map(figure).join(", ")})` },
      make("i", { className: grade, role: "img", ariaLabel: grade }),
      make("span", {}, title),
      make("small", {}, detail, assembly.count > 1 && ` · ${path.at(-1)}`),
    );
    button.onclick = () => {
      const subjects = [{ instance: mark.instance, faces: [] }];
      /** @type {Finding} */
      const finding = { severity: "note", title, detail, points: [], subjects, isPlain: true };
      check.chosen = isChosen(at) ? null : { mark, finding, criterion, at };
      [display.finding, display.level] = [check.chosen && finding, 0];
      stage.changed("display");
      if (!check.chosen) return;
      const height = check.heightFor(mark, unit === "mm" ? value || 0 : 0);
      stage.flyTo({ ...camera.pose, target: display.shifted(mark.instance, mark.position), height });
    };
    return make("li", {}, pressed(button, isChosen(at)));
  };
  const update = () => {
    const ranking = criterion.ranking();
    fill(list, ranking.slice(0, shown).map(rowOf));
    fill(more, [`Show more of ${numeral(ranking.length)}`]).hidden = shown >= ranking.length;
  };
  more.onclick = () => {
    shown += 4 * PAGE;
    update();
  };
  stage.on(["display"], () => {
    list.querySelectorAll("button").forEach((button, row) => pressed(button, isChosen(criterion.ranking()[row])));
  });
  return { element: make("div", {}, list, more), update };
}
