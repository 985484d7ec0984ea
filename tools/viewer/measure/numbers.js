// Values as they are shown. All come in mm and radians.

/** @import { Vector } from "../math/vector.js" */
/** @typedef {"mm" | "in"} Unit */

const MILLIMETRES = { mm: 1, in: 25.4 };
const DECIMALS = { mm: 3, in: 4 };
/** Areas are integrated to about six. */
const AREA_DIGITS = 5;

/** @type {(value: number, options?: Intl.NumberFormatOptions) => string} */
export const numeral = (value, options = {}) => value.toLocaleString("en-US", options).replace(/^-0$/, "0");

/** @type {(count: number, noun: string) => string} */
export const counted = (count, noun) => `${numeral(count)} ${noun}${count === 1 ? "" : "s"}`;

/** @type {(value: number, unit: Unit) => string} With no unit after it. */
export function bareLength(value, unit) {
  const size = value / MILLIMETRES[unit];
  const more = Math.abs(size) < 0.1 ? 1 : 0;
  return numeral(size, { maximumFractionDigits: DECIMALS[unit] + more, useGrouping: false });
}

/** @type {(value: number, unit: Unit) => string} */
export const lengthText = (value, unit) => `${bareLength(value, unit)} ${unit}`;

/** @type {(value: number, unit: Unit) => string} */
export const areaText = (value, unit) =>
  `${numeral(value / MILLIMETRES[unit] ** 2, { maximumSignificantDigits: AREA_DIGITS })} ${unit}²`;

/** @type {(value: number) => string} */
export const angleText = (value) => `${numeral((value * 180) / Math.PI, { maximumFractionDigits: 2 })}°`;

/** @type {(point: Vector, unit: Unit) => string} */
export const pointText = (point, unit) => point.map((value) => bareLength(value, unit)).join(", ");
