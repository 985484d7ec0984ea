// The scale of a histogram, and its bars.

import { clamp } from "../math/vector.js";

export const BINS = 36;
/** Values that span a greater ratio get equal steps in their logarithm. */
const WIDE = 50;
/** Left free at each end, as a share of the span, so that a slider can pass every value. */
const MARGIN = 0.04;
/** Values that differ by less than this share count as one. */
const ALIKE = 1e-4;

export class Axis {
  /**
   * @param {Iterable<number>} values
   * @param {boolean} mayBeLogarithmic
   */
  constructor(values, mayBeLogarithmic) {
    let [least, most, leastPositive] = [Infinity, -Infinity, Infinity];
    for (const value of values) {
      if (value < least) least = value;
      if (value > most) most = value;
      if (value > 0 && value < leastPositive) leastPositive = value;
    }
    if (least > most) [least, most] = [0, 1];
    this.isLogarithmic = mayBeLogarithmic && least >= 0 && most > WIDE * leastPositive;
    const [from, to] = this.isLogarithmic ? [Math.log(leastPositive), Math.log(most)] : [least, most];
    const margin = to - from > ALIKE * Math.abs(to) ? MARGIN * (to - from) : Math.abs(to) / 2 || 1;
    this.start = this.isLogarithmic || least < 0 ? from - margin : Math.max(from - margin, 0);
    this.span = to + margin - this.start;
  }

  /** @param {number} value Its place, from 0 to 1. One that is no number lies at the end. */
  shareOf(value) {
    const share = ((this.isLogarithmic ? Math.log(Math.max(value, 0)) : value) - this.start) / this.span;
    return Number.isNaN(share) ? 1 : clamp(share, 0, 1);
  }

  /** @param {number} share With no more digits than tell it from its neighbours on a slider. */
  valueAt(share) {
    const place = this.start + share * this.span;
    if (this.isLogarithmic) return Number(Math.exp(place).toPrecision(3));
    const digits = Math.floor(Math.log10(Math.abs(place))) - Math.floor(Math.log10(this.span)) + 3;
    return digits < 1 ? 0 : Number(place.toPrecision(Math.min(digits, 15)));
  }

  /** @param {number} value */
  binOf(value) {
    return Math.min(Math.floor(BINS * this.shareOf(value)), BINS - 1);
  }
}

/** @type {(value: number) => string} To five digits, with an exponent if it is very small or large. */
export function figure(value) {
  if (Number.isNaN(value)) return "no number";
  const short = Number(value.toPrecision(5));
  return short !== 0 && (Math.abs(short) < 1e-4 || Math.abs(short) >= 1e6) ? short.toExponential() : String(short);
}
