// The panel of a check: a row for each test, which opens to its histograms, thresholds and findings.

import { Check, MOST_MARKED } from "../check/check.js";
import { SIDES } from "../check/criterion.js";
import { counted, numeral } from "../measure/numbers.js";
import { defectsOf } from "./defects.js";
import { fill, make, segments } from "./dom.js";
import { addPanel } from "./sidebar.js";
import { thresholdsOf } from "./thresholds.js";
/** @import { Criterion } from "../check/criterion.js" */
/** @import { CheckRecord } from "../scene/records.js" */
/** @import { Stage } from "../view/stage.js" */

/** @type {[string, Check["mode"]][]} */
const MODES = [["Outline", "outline"], ["Outer shell", "shell"], ["All cells", "all"]];

/** @type {(stage: Stage, record: CheckRecord) => void} */
export function showCheck(stage, record) {
  const check = (stage.check = new Check(record, stage.assembly));
  const tab = addPanel("Check");
  const [verdict, flags, modes] = [make("b", { id: "verdict" }), make("code", { id: "flags" }), make("div")];
  const marked = make("p", { className: "hint" }, `The worst ${numeral(MOST_MARKED)} findings are marked.`);
  const reset = make("button", { className: "framed" }, "Reset");

  const update = () => {
    const [warnings, errors] = [0, 1].map((at) => check.criteria.reduce((sum, it) => sum + it.counts[at], 0));
    const doubt = check.criteria.map((it) => doubtOf(check, it)).sort().at(-1);
    verdict.textContent = `${doubt ?? ""}${counted(errors, "error")}, ${counted(warnings, "warning")}`;
    flags.textContent = check.criteria.flatMap((it) => it.flags).join(" ");
    flags.hidden = reset.hidden = flags.textContent === "";
    tab.count(errors + warnings);
    check.resolve();
    // A finding that is singled out would hide what has changed.
    if (check.chosen) {
      stage.display.finding = null;
      stage.changed("display");
    }
    marked.hidden = check.marks.length < MOST_MARKED;
    for (const row of rows) row.update();
    stage.changed("check");
  };
  // The lists go by this, so it must listen before them.
  stage.on(["display"], () => {
    if (stage.display.finding !== check.chosen?.finding) check.chosen = null;
  });
  const rows = check.criteria.map((criterion) => rowOf(stage, check, criterion, update));
  reset.onclick = () => {
    for (const criterion of check.criteria) {
      for (const side of SIDES) criterion.limits[side] = [...criterion.record[side]];
      criterion.judge();
    }
    update();
  };
  /** @param {Check["mode"]} mode */
  const choose = (mode) => {
    check.mode = mode;
    fill(modes, [segments("Cells", MODES, mode, choose)]);
    stage.changed("check");
  };
  if (check.zones.length > 0) choose(check.mode);

  const cells = check.zones.length > 0 && make("p", { className: "hint", id: "cells" }, cellsText(check));
  const top = make("div", { className: "verdict" }, make("div", {}, verdict, reset), modes, cells, marked);
  // Tests with errors come first, and then those with warnings.
  const worst = check.criteria.map(({ counts }) => counts.findLastIndex((count) => count > 0));
  const ordered = [1, 0, -1].flatMap((grade) => rows.filter((_, at) => worst[at] === grade));
  tab.panel.append(top, make("div", { className: "scrolls" }, ...ordered.map((row) => row.element)), flags);
  document.body.classList.add("checked");
  tab.open();
  update();
}

/** @type {(check: Check, criterion: Criterion) => string} What goes before a count that is not exact. */
function doubtOf({ held, total }, criterion) {
  if (criterion.flags.length === 0) return "";
  if (criterion.isOfCells) return held < total ? "≈ " : "";
  return criterion.unlisted > 0 || criterion.isStricter ? "≥ " : "";
}

/** @param {Check} check */
function cellsText({ held, total, hasShell }) {
  if (held === total) return counted(total, "cell");
  const shell = hasShell ? "the outer shell, " : "";
  return `The page has ${numeral(held)} of ${counted(total, "cell")}: ${shell}the extremes of each measure, and an even sample of the rest. Histograms and recounts are estimates.`;
}

/** @param {Criterion} criterion Says which values the page has. */
function valuesText({ isOfCells, grades, unlisted, isStricter, record }) {
  if (isOfCells) return "";
  const held = unlisted > 0 ? `the worst ${numeral(grades.length)} of the ${numeral(grades.length + unlisted)}` : `the ${numeral(grades.length)}`;
  const start = record.spread ? "The bars are of all values. Counts are of" : "The page has only";
  const advice = isStricter ? " To see what else these thresholds find, check again with the flags below." : "";
  const values = grades.length + unlisted === 1 ? "value that was" : "values that were";
  return `${start} ${held} ${values} past the check's thresholds.${advice}`;
}

/**
 * @param {Stage} stage
 * @param {Check} check
 * @param {Criterion} criterion
 * @param {() => void} changed
 */
function rowOf(stage, check, criterion, changed) {
  const { name, meaning } = criterion.record;
  const counts = ["warning", "error"].map((grade) => make("small", { className: grade, title: `${grade}s` }));
  const head = make("button", { className: "test" }, make("span", {}, name), counts[1], counts[0]);
  head.onclick = () => {
    check.focus = check.focus === criterion ? null : criterion;
    changed();
    head.parentElement?.scrollIntoView({ block: "nearest" });
  };
  const judge = () => {
    criterion.judge();
    changed();
  };
  const charts = criterion.columns.map((column) => thresholdsOf(criterion, column, judge));
  const [values, list] = [make("p", { className: "hint" }), defectsOf(stage, check, criterion)];
  const about = make("p", { className: "hint" }, `The ${meaning}.`);
  const body = make("div", {}, about, ...charts.map((it) => it.element), values, list.element);
  const update = () => {
    counts.forEach((badge, at) => {
      badge.textContent = `${doubtOf(check, criterion)}${numeral(criterion.counts[at])}`;
      badge.classList.toggle("none", criterion.counts[at] === 0);
    });
    body.hidden = check.focus !== criterion;
    head.ariaExpanded = String(!body.hidden);
    if (body.hidden) return;
    values.textContent = valuesText(criterion);
    for (const part of [...charts, list]) part.update();
  };
  return { element: make("section", { ariaLabel: name }, head, body), update };
}
