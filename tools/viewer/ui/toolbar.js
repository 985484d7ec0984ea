// The buttons over the picture, and their keys.

import { STANDARD_VIEWS } from "../view/camera.js";
import { byId, fill, iconButton, make, pressed, segments } from "./dom.js";
import { sectionAcross } from "./sliders.js";
/** @import { Stage } from "../view/stage.js" */
/** @import { IconName } from "./icons.js" */

/** @typedef {[IconName, string, string, () => void, (() => boolean)?]} Command Its name, key, action and state. */

/** @param {Stage} stage */
export function showToolbar(stage) {
  const { camera, display } = stage;
  /** @type {(change: () => void) => () => void} */
  const displayed = (change) => () => {
    change();
    stage.changed("display");
  };
  /** @type {(tool: Stage["tool"]) => [() => void, () => boolean]} */
  const tool = (tool) => [() => stage.use(stage.tool === tool ? "select" : tool), () => stage.tool === tool];
  const menu = make("div", { className: "card menu", hidden: true });
  const explode = () => {
    display.explode = display.explode > 0 ? 0 : 1;
    stage.changed("display");
    stage.flyTo(stage.framing());
  };
  const cut = displayed(() => (display.section = display.section ? null : sectionAcross(stage)));

  /** @type {Command[][]} */
  const groups = [
    [
      ["pointer", "Select", "V", ...tool("select")],
      ["measure", "Measure", "M", ...tool("measure")],
      ["label", "Add a label", "L", ...tool("label")],
    ],
    [
      ["section", "Section", "S", cut, () => display.section !== null],
      ["explode", "Explode", "X", explode, () => display.explode > 0],
      ["eye", "Show all", "A", () => stage.showAll()],
    ],
    [
      ["fit", "Fit", "F", () => stage.flyTo(stage.framing())],
      ["cube", "Standard views", "", () => (menu.hidden = !menu.hidden)],
      ["perspective", "Perspective", "P", displayed(() => (camera.perspective = !camera.perspective)), () => camera.perspective],
      ["edges", "Edges", "E", displayed(() => (display.edges = !display.edges)), () => display.edges],
    ],
  ];
  /** @type {Map<string, () => void>} */
  const keys = new Map();
  /** @type {(() => void)[]} */
  const updates = [];
  /** @param {Command} command */
  const buttonOf = ([picture, name, key, act, isOn]) => {
    const button = iconButton(picture, name, act, key);
    keys.set(key, act);
    if (isOn) updates.push(() => pressed(button, isOn()));
    return button;
  };
  fill(byId("toolbar"), [...groups.map((group) => make("div", {}, ...group.map(buttonOf))), menu]);

  const views = Object.entries(STANDARD_VIEWS).map(([name, direction], place) => {
    const [yaw, pitch] = direction;
    const onclick = () => stage.flyTo(stage.framing(undefined, direction) ?? { ...camera.pose, yaw, pitch });
    keys.set(String(place), onclick);
    return make("button", { onclick }, name, make("kbd", {}, String(place)));
  });
  /** @param {string} up */
  const turnUp = (up) => {
    camera.up = up;
    stage.changed("display");
    stage.flyTo(stage.framing());
  };
  updates.push(() => fill(menu, [...views, segments("Up axis", [["Z up", "z"], ["Y up", "y"]], camera.up, turnUp)]));
  addEventListener("click", () => (menu.hidden = true));

  keys.set("H", () => stage.hide(stage.selection, true));
  keys.set("I", () => stage.selection.size > 0 && stage.isolate(stage.selection));
  keys.set("ESCAPE", () => {
    menu.hidden = true;
    if (display.finding) displayed(() => (display.finding = null))();
    else if (stage.tool === "select") stage.select([]);
    else stage.use(stage.picks.length > 0 ? stage.tool : "select");
  });
  addEventListener("keydown", ({ key, target, ctrlKey, metaKey, altKey }) => {
    const isTyping = target instanceof Element && target.matches("input:not([type=range]), select");
    if (key && !isTyping && !ctrlKey && !metaKey && !altKey) keys.get(key.toUpperCase())?.();
  });
  const update = () => updates.forEach((it) => it());
  stage.on(["display", "tool"], update);
  update();
}
