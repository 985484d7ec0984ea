// The card beside the picture: what is selected, or what is measured.

import { subtract } from "../math/vector.js";
import { describe } from "../measure/entity.js";
import { bareLength, counted } from "../measure/numbers.js";
import { relate } from "../measure/relation.js";
import { byId, cssColour, fill, iconButton, make, pressed, segments } from "./dom.js";
/** @import { Row } from "../measure/entity.js" */
/** @import { Stage } from "../view/stage.js" */
/** @import { Child } from "./dom.js" */

/** @type {[string, number][]} */
const SWATCHES = [
  ["Red", 0xd1493f],
  ["Orange", 0xee9432],
  ["Yellow", 0xe8ce4d],
  ["Green", 0x52a667],
  ["Blue", 0x4585d6],
  ["Violet", 0x9068c8],
  ["White", 0xf2f2f2],
];

const NOTES = {
  mesh: "From the mesh, not from exact geometry",
  predicted: "From a surface that was predicted from its boundary",
};

/** @param {Stage} stage */
export function showInspector(stage) {
  const card = byId("inspector");
  const update = () => {
    const content = { select: selected, measure: measured, label: labelling }[stage.tool](stage);
    card.hidden = content.length === 0;
    fill(card, content);
  };
  stage.on(["selection", "picks", "tool", "display"], update);
}

/** @type {(title: string, close: () => void) => HTMLElement} */
const heading = (title, close) => make("h2", {}, make("span", {}, title), iconButton("close", "Close", close));

/** @type {(text: string) => HTMLElement} */
const hint = (text) => make("p", { className: "hint" }, text);

/** @param {{name: string, value: string, basis?: Row["basis"]}[]} rows */
function table(rows) {
  const cells = rows.flatMap(({ name, value, basis = "exact" }) => {
    const note = basis !== "exact" && make("small", { title: NOTES[basis] }, basis);
    return [make("dt", {}, name), make("dd", {}, note, value)];
  });
  return make("dl", {}, ...cells);
}

/** @type {(stage: Stage) => Child[]} */
function selected(stage) {
  const { assembly, display, selection } = stage;
  const [first] = selection;
  if (first === undefined) return [];
  const isGhost = display.isTransparent[first] === 1;
  /** @param {number} colour */
  const paint = (colour) => {
    display.recoloured.set(selection, colour);
    // The selection's own tint would hide the result.
    stage.select([]);
    stage.changed("display");
  };
  const swatches = SWATCHES.map(([name, colour]) => {
    const swatch = make("button", { className: "swatch", title: name, ariaLabel: name, onclick: () => paint(colour) });
    swatch.style.background = cssColour(colour);
    return swatch;
  });
  const actions = [
    iconButton("fit", "Zoom to it", () => stage.flyTo(stage.framing(selection))),
    display.isHidden[first]
      ? iconButton("eye", "Show", () => stage.hide(selection, false))
      : iconButton("hidden", "Hide", () => stage.hide(selection, true), "H"),
    iconButton("isolate", "Isolate", () => stage.isolate(selection), "I"),
    pressed(
      iconButton("ghost", "Transparent", () => {
        display.transparent.set(selection, Number(!isGhost));
        stage.changed("display");
      }),
      isGhost,
    ),
  ];
  const isOne = selection.size === 1;
  const above = assembly.lineageOf(first).slice(-5, -1).map((it) => assembly.nameOf(it));
  return [
    heading(isOne ? assembly.nameOf(first) : counted(selection.size, "part"), () => stage.select([])),
    isOne && above.length > 0 && hint(above.join(" › ")),
    isOne && table(factsOf(stage, first)),
    make("div", { className: "actions" }, ...actions),
    make("div", { className: "swatches" }, ...swatches, make("button", { onclick: () => paint(-1) }, "Reset")),
  ];
}

/** @type {(stage: Stage, instance: number) => {name: string, value: string}[]} */
function factsOf({ assembly, unit }, instance) {
  const [part, box] = [assembly.partOf(instance), assembly.boxOf(instance)];
  const size = box && subtract(box[1], box[0]).map((side) => bareLength(Number(side.toPrecision(3)), unit));
  const facts = [["Part", part.name], ...part.metadata].filter(([, value], at, all) => {
    return value !== assembly.nameOf(instance) && value !== "" && all.findIndex((it) => it[1] === value) === at;
  });
  if (size) facts.push(["Box", `≈ ${size.join(" × ")} ${unit}`]);
  return facts.map(([name, value]) => ({ name: name.replace(/^./, (it) => it.toUpperCase()), value }));
}

/** @param {Stage} stage */
function filters(stage) {
  /** @type {[string, Stage["filter"]][]} */
  const options = [["Any", "any"], ["Face", "face"], ["Edge", "edge"], ["Vertex", "vertex"]];
  return segments("What to pick", options, stage.filter, (filter) => {
    stage.filter = filter;
    stage.changed("picks");
  });
}

/** @type {(stage: Stage) => Child[]} */
const labelling = (stage) => [
  heading("Add a label", () => stage.use("select")),
  filters(stage),
  hint("Click the face, edge or vertex that it is about."),
];

/** @type {(stage: Stage) => Child[]} */
function measured(stage) {
  const { assembly, picks } = stage;
  const entities = picks.map((pick) => describe(stage, pick));
  const between = picks.length === 2 ? relate(stage, picks[0], picks[1]).rows : [];
  const sections = entities.map(({ title, id, rows }, at) => {
    const owner = `${assembly.nameOf(picks[at].instance)}${id ? ` #${id}` : ""}`;
    return make("div", { className: "entity" }, make("h3", {}, title, make("span", { title: owner }, owner)), table(rows));
  });
  const bases = new Set([...between, ...entities.flatMap((it) => it.rows)].map((row) => row.basis));
  /** @type {[string, Stage["unit"]][]} */
  const units = [["mm", "mm"], ["in", "in"]];
  const unit = segments("Unit", units, stage.unit, (it) => {
    stage.unit = it;
    stage.changed("picks");
  });
  return [
    heading("Measure", () => stage.use("select")),
    make("div", { className: "choices" }, filters(stage), unit),
    ...sections,
    between.length > 0 && make("div", { className: "entity result" }, table(between)),
    bases.has("mesh") && hint("Values marked “mesh” come from triangles, not from exact geometry."),
    picks.length === 0 && hint("Click a face, edge or vertex."),
    picks.length === 1 && hint("Click another for distance and angle."),
  ];
}
