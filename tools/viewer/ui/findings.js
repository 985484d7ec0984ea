// The panel of findings. A click on one colours what it is about, and zooms to its place.

import { between, clamp, distance } from "../math/vector.js";
import { numeral } from "../measure/numbers.js";
import { fill, make, pressed } from "./dom.js";
import { addPanel } from "./sidebar.js";
/** @import { Finding, FindingsRecord } from "../scene/records.js" */
/** @import { Stage } from "../view/stage.js" */

/** A list grows by so many rows at a time. */
const PAGE = 200;
const SEVERITIES = { error: "Error", warning: "Warning", note: "Note" };

export class FindingsPanel {
  /** @type {ReturnType<typeof addPanel> | undefined} */
  #tab;
  #lists = make("div", { className: "scrolls" });
  #total = 0;
  /** @type {HTMLElement | undefined} */
  #chosen;

  /** @param {Stage} stage */
  constructor(stage) {
    this.stage = stage;
    stage.on(["display"], () => this.#chosen && pressed(this.#chosen, stage.display.finding !== null));
  }

  /** @param {FindingsRecord} record */
  add({ heading, items }) {
    if (!this.#tab) {
      this.#tab = addPanel("Findings");
      this.#tab.panel.append(this.#lists);
    }
    if (items.length === 0 || items.some((it) => it.subjects.length > 0 || it.severity === "error")) this.#tab.open();
    this.#tab.count((this.#total += items.length));

    const list = make("ul", { className: "items" });
    const more = make("button", { className: "framed more" });
    const grow = () => {
      const shown = list.childElementCount;
      list.append(...items.slice(shown, shown + PAGE).map((finding) => this.#rowOf(finding)));
      fill(more, [`Show more of ${numeral(items.length)}`]).hidden = shown + PAGE >= items.length;
    };
    more.onclick = grow;
    grow();
    this.#lists.append(make("h2", {}, heading), items.length > 0 ? list : make("p", { className: "hint" }, "None."), more);
  }

  /** @param {Finding} finding */
  #rowOf(finding) {
    const { severity, title, detail, points, subjects } = finding;
    const mark = make("i", { className: severity, role: "img", ariaLabel: SEVERITIES[severity], title: SEVERITIES[severity] });
    const button = make("button", { className: "finding" }, mark, make("span", {}, title), make("small", {}, detail));
    button.disabled = points.length + subjects.length === 0;
    button.onclick = () => {
      if (this.#chosen) pressed(this.#chosen, false);
      this.#chosen = button;
      this.#show(this.stage.display.finding === finding ? null : finding);
    };
    return make("li", {}, button);
  }

  /** @param {Finding | null} finding */
  #show(finding) {
    const { stage } = this;
    const { camera, display } = stage;
    // Findings name the faces of the finest level.
    if (display.level > 0) stage.showLevel(0);
    display.finding = finding;
    stage.changed("display");
    if (!finding) return;
    const instances = finding.subjects.map((subject) => subject.instance);
    const [first, last = first] = finding.points.map((point, at) => display.shifted(instances[at] ?? -1, point));
    if (!first) return stage.flyTo(stage.framing(new Set(instances)));
    // The smallest subject gives the scale.
    const size = instances.reduce((least, it) => Math.min(least, display.radii[it] || least), display.radius);
    const height = clamp(9 * size, 3 * distance(first, last), 2 * display.radius);
    stage.flyTo({ ...camera.pose, target: between(first, last, 0.5), height });
  }
}
