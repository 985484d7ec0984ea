// The bar at the top, and the legend that one of its choices brings up.

import { downloadCopy } from "../markup/copy.js";
import { EDGE_LEGEND, FACE_LEGEND } from "../render/shaders.js";
import { byId, complain, cssColour, fill, iconButton, make } from "./dom.js";
/** @import { Store } from "../markup/store.js" */
/** @import { Stage } from "../view/stage.js" */

const HELP = [
  ["Orbit", "Drag, or one finger"],
  ["Pan", "Right or Shift drag, or two fingers"],
  ["Zoom", "Wheel, or pinch"],
  ["Zoom to a part", "Double-click"],
  ["Select several", "Ctrl-click"],
  ["Hide, isolate, show all", "H, I, A"],
  ["Measure, label", "M, L"],
  ["Section, explode", "S, X"],
  ["Fit, standard views", "F, 0 to 6"],
];

/** @type {(name: string, options: string[], choose: (index: number) => void) => HTMLSelectElement} */
function chooser(name, options, choose) {
  const select = make("select", { ariaLabel: name, title: name }, ...options.map((it) => make("option", {}, it)));
  select.onchange = () => choose(select.selectedIndex);
  return select;
}

/** @type {(stage: Stage, store: Store) => void} */
export function showHeader(stage, store) {
  const { display } = stage;
  const { title, levels } = stage.assembly.tree;
  document.title = `${title} · hybrep`;
  byId("title").textContent = title;
  byId("title").before(iconButton("panel", "Side panel", () => document.body.classList.toggle("toggled")));

  const level = chooser("Level of detail", levels.map((it) => `Detail ${it} %`), (it) => stage.showLevel(it));
  const colouring = chooser("Colouring", ["Model colours", "Representation"], (index) => {
    display.byRepresentation = index === 1;
    stage.changed("display");
  });
  const copy = make("button", { className: "framed" }, "Save page");
  copy.title = "Download this model, with its labels and views, as one page that works offline";
  copy.onclick = () => downloadCopy(title, store).catch((error) => complain("The page was not saved", error));
  const rows = HELP.flatMap(([what, how]) => [make("dt", {}, what), make("dd", {}, how)]);
  const help = make("div", { className: "card help", hidden: true }, make("dl", {}, ...rows));
  addEventListener("click", () => (help.hidden = true));
  const ask = iconButton("help", "Help", () => (help.hidden = !help.hidden));
  fill(byId("options"), [levels.length > 1 && level, colouring, copy, ask, help]);

  const keys = [FACE_LEGEND, EDGE_LEGEND].flatMap((legend) =>
    legend.map(([name, colour]) => {
      const key = make("i", { className: legend === FACE_LEGEND ? "face" : "edge" });
      key.style.background = cssColour(colour);
      return make("div", {}, key, name);
    }),
  );
  const legend = fill(byId("legend"), keys);
  stage.on(["display"], () => {
    [level.selectedIndex, colouring.selectedIndex] = [display.level, Number(display.byRepresentation)];
    legend.hidden = !display.byRepresentation;
  });
}
