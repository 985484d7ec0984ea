// The product tree. Only the rows in sight are elements, so its size does not matter.

import { clamp } from "../math/vector.js";
import { fill, iconButton, make } from "./dom.js";
import { Rows } from "./rows.js";
import { addPanel } from "./sidebar.js";
/** @import { Stage } from "../view/stage.js" */

/** In pixels; style.css has the same height. */
const [ROW, INDENT] = [26, 14];
const DEEPEST_INDENT = 10;
/** Browsers make no element much taller. */
const MOST_HEIGHT = 1e7;

/** @param {Stage} stage */
export function showTree(stage) {
  const { assembly, display } = stage;
  const rows = new Rows(assembly);
  const sheet = make("div", { className: "sheet" });
  const list = make("div", { className: "tree", role: "tree", ariaLabel: "Parts", tabIndex: 0 }, sheet);
  const search = make("input", { type: "search", placeholder: "Search parts", ariaLabel: "Search parts" });
  addPanel("Parts").panel.append(search, list);
  /** The row that the keys start from. */
  let current = -1;

  /** @param {number} instance */
  const rowOf = (instance) => {
    const [isOpen, isHidden] = [rows.isOpen[instance] === 1, display.isHidden[instance] === 1];
    const [name, hasChildren] = [assembly.nameOf(instance), assembly.childrenOf(instance).length > 0];
    const twist = iconButton("arrow", isOpen ? "Collapse" : "Expand", () => {
      rows.open(instance, !isOpen);
      draw();
    });
    const eye = iconButton(isHidden ? "hidden" : "eye", isHidden ? "Show" : "Hide", () => {
      stage.hide([instance], !isHidden);
    });
    twist.tabIndex = eye.tabIndex = -1;
    const text = make(rows.found?.[instance] === 2 ? "b" : "span", { className: "name", title: name }, name);
    const row = make("div", { role: "treeitem", ariaLabel: name }, hasChildren ? twist : make("i"), text, eye);
    row.ariaLevel = String(assembly.depths[instance] + 1);
    row.ariaExpanded = hasChildren ? String(isOpen) : null;
    row.ariaSelected = String(stage.selection.has(instance));
    row.classList.toggle("off", isHidden || (!hasChildren && assembly.shapeAt(instance, display.level) < 0));
    row.classList.toggle("hidden", isHidden);
    row.style.paddingLeft = `${4 + INDENT * Math.min(assembly.depths[instance], DEEPEST_INDENT)}px`;
    row.onclick = (event) => {
      if (event.detail === 2) return stage.flyTo(stage.framing(new Set([instance])));
      if (stage.tool !== "select") stage.use("select");
      const [from, to] = [current, instance].map((it) => rows.instances.indexOf(it)).sort((a, b) => a - b);
      if (event.shiftKey && from >= 0) return stage.select(rows.instances.slice(from, to + 1));
      if (event.ctrlKey || event.metaKey) stage.toggle(instance);
      else stage.select([instance]);
    };
    return row;
  };

  /** How many pixels of rows pass for each that is scrolled. */
  const gearing = () => Math.max((ROW * rows.instances.length - list.clientHeight) / (MOST_HEIGHT - list.clientHeight), 1);

  const draw = () => {
    sheet.style.height = `${Math.min(ROW * rows.instances.length, MOST_HEIGHT)}px`;
    const top = list.scrollTop * gearing();
    const first = Math.floor(top / ROW);
    const shown = rows.instances.slice(first, first + Math.ceil(list.clientHeight / ROW) + 1);
    sheet.style.paddingTop = `${list.scrollTop - (top % ROW)}px`;
    const none = rows.found && shown.length === 0 && make("p", { className: "hint" }, "No part has that name.");
    fill(sheet, [...shown.map(rowOf), none]);
  };

  const follow = () => {
    current = [...stage.selection].at(-1) ?? current;
    if (stage.selection.size === 1) {
      rows.reveal(current);
      draw();
      const top = ROW * rows.instances.indexOf(current);
      const wanted = clamp(list.scrollTop * gearing(), top + ROW - list.clientHeight, top);
      if (top >= 0) list.scrollTop = wanted / gearing();
    }
    draw();
  };

  search.oninput = () => {
    rows.search(search.value);
    list.scrollTop = 0;
    draw();
  };
  search.onkeydown = ({ key }) => {
    if (key === "Enter") stage.select(rows.matches());
  };
  list.onkeydown = (event) => {
    const step = { ArrowUp: -1, ArrowDown: 1 }[event.key];
    if (step) {
      const next = rows.instances[rows.instances.indexOf(current) + step];
      if (next !== undefined) stage.select([next]);
    } else if (current >= 0 && ["ArrowLeft", "ArrowRight"].includes(event.key)) {
      rows.open(current, event.key === "ArrowRight");
      draw();
    } else return;
    event.preventDefault();
  };
  list.onscroll = draw;
  new ResizeObserver(draw).observe(list);
  stage.on(["display"], draw);
  stage.on(["selection"], follow);
}
