// The histogram of a measure, with a slider and a field for each threshold that judges it.

import { BINS, figure } from "../check/axis.js";
import { GRADE_NAMES } from "../check/criterion.js";
import { numeral } from "../measure/numbers.js";
import { make } from "./dom.js";
/** @import { Column, Criterion, Side } from "../check/criterion.js" */

const SLIDER_STEPS = 500;
const WORDS = { low: "under", high: "over" };

/**
 * @param {Criterion} criterion
 * @param {Column} column
 * @param {() => void} changed Called after a threshold is set.
 * @returns {{element: HTMLElement, update: () => void}}
 */
export function thresholdsOf(criterion, column, changed) {
  const { axis, sides, name } = column;
  const bars = Array.from({ length: BINS }, () => make("div", {}, ...GRADE_NAMES.map((it) => make("i", { className: it }))));
  const rows = sides.map((side) => [0, 1].map((at) => controlsOf(criterion, column, side, at, changed)));
  const controls = rows.flat();
  const unit = criterion.record.unit ? `, ${criterion.record.unit}` : "";
  const chart = make("div", { className: "histogram", role: "img", ariaLabel: `Histogram of ${name}` }, ...bars);
  const ticks = [0, 0.5, 1].map((share) => make("span", {}, figure(axis.valueAt(share))));
  const element = make(
    "figure",
    {},
    make("figcaption", {}, `${name}${unit}`, axis.isLogarithmic && make("small", {}, "logarithmic")),
    make("div", { className: "chart" }, chart, ...controls.map((it) => it.slider)),
    make("div", { className: "ticks" }, ...ticks),
    make("div", { className: "limits" }, ...controls.map((it) => it.label)),
  );
  const update = () => {
    const bins = criterion.histogram(column);
    const totals = bins.map(([good, warnings, errors]) => good + warnings + errors);
    // By roots, so that a few bad cells show beside a million good ones.
    const tallest = Math.sqrt(Math.max(...totals, 1));
    bars.forEach((bar, bin) => {
      bar.style.height = totals[bin] > 0 ? `max(3px, ${(100 * Math.sqrt(totals[bin])) / tallest}%)` : "0";
      const [from, to] = [bin, bin + 1].map((edge) => figure(axis.valueAt(edge / BINS)));
      bar.title = `${numeral(Math.round(totals[bin]))} from ${from} to ${to}`;
      bar.querySelectorAll("i").forEach((piece, grade) => (piece.style.flexGrow = String(bins[bin][grade])));
    });
    for (const control of controls) control.update();
  };
  return { element, update };
}

/**
 * @param {Criterion} criterion
 * @param {Column} column
 * @param {Side} side
 * @param {number} at 0 for the warning, and 1 for the error.
 * @param {() => void} changed
 */
function controlsOf(criterion, { axis }, side, at, changed) {
  const grade = GRADE_NAMES[at + 1];
  const name = `${at ? "Error" : "Warning"} ${WORDS[side]}`;
  const slider = make("input", { type: "range", max: String(SLIDER_STEPS), className: `${grade} ${side}`, ariaLabel: name, title: name });
  const field = make("input", { type: "text", placeholder: "off", inputMode: "decimal", spellcheck: false });
  /** @type {HTMLInputElement | null} It already says what the reader means. */
  let source = null;
  /** @type {(limit: number | null, from: HTMLInputElement) => void} */
  const set = (limit, from) => {
    [criterion.limits[side][at], source] = [limit, from];
    changed();
    source = null;
  };
  slider.oninput = () => set(Math.max(axis.valueAt(slider.valueAsNumber / SLIDER_STEPS), 0), slider);
  field.oninput = () => {
    const text = field.value.trim();
    const limit = text === "" || text === "off" ? null : Number(text);
    const isValid = limit === null || (Number.isFinite(limit) && limit >= 0);
    field.ariaInvalid = String(!isValid);
    field.title = isValid ? "" : "A number that is not negative, or nothing for off";
    if (isValid) set(limit, field);
  };
  const update = () => {
    const limit = criterion.limits[side][at];
    const share = limit === null ? Number(side === "high") : axis.shareOf(limit);
    if (source !== slider) slider.valueAsNumber = SLIDER_STEPS * share;
    slider.classList.toggle("unset", limit === null);
    slider.ariaValueText = String(limit ?? "off");
    if (source !== field) [field.value, field.ariaInvalid] = [String(limit ?? ""), "false"];
  };
  return { slider, label: make("label", {}, name, field), update };
}
