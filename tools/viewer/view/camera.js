// A camera that circles its target and keeps one axis of the model upright.

import { AXES, add, between, clamp, cross, dot, scale, subtract, unit } from "../math/vector.js";
/** @import { Vector } from "../math/vector.js" */

/**
 * @typedef {object} Pose
 * @property {Vector} target In the model's frame.
 * @property {number} yaw Degrees from the front towards the right.
 * @property {number} pitch Degrees above the horizon.
 * @property {number} height How many mm the picture spans at the target.
 */

/** @typedef {{origin: Vector, direction: Vector}} Ray */

/** @type {Record<string, [number, number]>} The yaw and pitch of each. */
export const STANDARD_VIEWS = {
  Isometric: [45, 35.26],
  Front: [0, 0],
  Back: [180, 0],
  Left: [-90, 0],
  Right: [90, 0],
  Top: [0, 90],
  Bottom: [0, -90],
};

const RADIANS = Math.PI / 180;
/** Of half the field of view. */
const SLOPE = Math.tan(12 * RADIANS);
const MARGIN = 1.15;

/** @type {(name: string) => Vector} From a name such as `z` or `-x`. */
const axisNamed = (name) => scale(AXES["xyz".indexOf(name.slice(-1))], name[0] === "-" ? -1 : 1);

export class Camera {
  /** @type {Pose} */
  pose = { target: [0, 0, 0], yaw: -35, pitch: 25, height: 1 };
  up = "z";
  perspective = true;
  /** The picture's size, in CSS pixels. */
  width = 1;
  height = 1;

  /** @returns {[Vector, Vector, Vector]} To the right, upwards, and towards the eye. */
  axes({ yaw, pitch } = this.pose) {
    const zenith = axisNamed(this.up);
    const east = AXES[this.up.endsWith("x") ? 1 : 0];
    const front = cross(east, zenith);
    const level = add(scale(front, Math.cos(yaw * RADIANS)), east, Math.sin(yaw * RADIANS));
    const back = add(scale(level, Math.cos(pitch * RADIANS)), zenith, Math.sin(pitch * RADIANS));
    const right = cross(zenith, level);
    return [right, cross(back, right), back];
  }

  /** From the eye to the target. */
  get reach() {
    return this.pose.height / 2 / SLOPE;
  }

  /**
   * A function that gives a point's pixel, and how many pixels a mm takes there: below zero behind the eye.
   * @returns {(point: Vector) => Vector}
   */
  projector() {
    const [right, up, back] = this.axes();
    const { pose, width, height, reach, perspective } = this;
    return (point) => {
      const from = subtract(point, pose.target);
      const shrink = perspective ? 1 - dot(from, back) / reach : 1;
      const zoom = height / pose.height / (shrink || 1e-12);
      return [width / 2 + dot(from, right) * zoom, height / 2 - dot(from, up) * zoom, zoom];
    };
  }

  /**
   * The radius in pixels of a ball whose centre projects so; zero if it is out of sight.
   * @type {(projected: Vector, radius: number) => number}
   */
  apparentRadius([x, y, zoom], radius) {
    const depth = (this.reach * this.height) / this.pose.height / zoom;
    // One that reaches the eye has no outline to go by.
    if (this.perspective && depth < radius) return depth < -radius ? 0 : Infinity;
    const pixels = radius * zoom;
    const beyond = Math.max(-x, x - this.width, -y, y - this.height);
    const widest = Math.max(this.width, this.height) / this.height;
    return beyond > pixels * Math.hypot(1, widest * SLOPE) ? 0 : pixels;
  }

  /** @type {(x: number, y: number) => Vector} Under a pixel, and as far away as the target. */
  pointAt(x, y) {
    const [right, up] = this.axes();
    const size = this.pose.height / this.height;
    return add(add(this.pose.target, right, (x - this.width / 2) * size), up, (this.height / 2 - y) * size);
  }

  /** @type {(point: Vector, clear: number) => Ray} With no perspective, it starts `clear` before it. */
  rayTo(point, clear) {
    const back = this.axes()[2];
    const origin = this.perspective ? add(this.pose.target, back, this.reach) : add(point, back, clear);
    return { origin, direction: unit(subtract(point, origin)) };
  }

  /**
   * A shift and a factor that bring an offset from `centre` so many pixels nearer along its line of sight.
   * @type {(pixels: number, centre: Vector) => number[]}
   */
  lift(pixels, centre) {
    const [back, step] = [this.axes()[2], (pixels * this.pose.height) / this.height];
    if (!this.perspective) return [...scale(back, step), 1];
    const eye = subtract(add(this.pose.target, back, this.reach), centre);
    return [...scale(eye, step / this.reach), 1 - step / this.reach];
  }

  /** @type {(yaw: number, pitch: number, pivot: Vector) => void} The pivot keeps its pixel. */
  orbit(yaw, pitch, pivot) {
    const from = subtract(this.pose.target, pivot);
    const [a, b, c] = this.axes().map((axis) => dot(from, axis));
    this.pose.yaw += yaw;
    this.pose.pitch = clamp(this.pose.pitch + pitch, -90, 90);
    const [right, up, back] = this.axes();
    this.pose.target = add(add(add(pivot, right, a), up, b), back, c);
  }

  /** @type {(x: number, y: number, pivot: Vector) => void} The pivot moves by these pixels. */
  pan(x, y, pivot) {
    const [right, up] = this.axes();
    const zoom = Math.abs(this.projector()(pivot)[2]);
    this.pose.target = add(add(this.pose.target, right, -x / zoom), up, y / zoom);
  }

  /** @type {(factor: number, pivot: Vector) => void} */
  zoom(factor, pivot) {
    this.pose.target = between(pivot, this.pose.target, factor);
    this.pose.height *= factor;
  }

  /**
   * The pose that just shows some points, from a direction; null if there are none.
   * @param {(visit: (point: Vector) => void) => void} eachPoint
   * @returns {Pose | null}
   */
  framing(eachPoint, yaw = this.pose.yaw, pitch = this.pose.pitch) {
    const [right, up, back] = this.axes({ ...this.pose, yaw, pitch });
    const aspect = this.width / this.height;
    const slope = this.perspective ? SLOPE / MARGIN : 0;
    // How far each side of the view's pyramid must move out, and then the range of depth.
    const most = new Array(6).fill(-Infinity);
    eachPoint((point) => {
      const [x, y, z] = [dot(point, right), dot(point, up), dot(point, back)];
      const lean = z * slope;
      const needs = [x + lean * aspect, lean * aspect - x, y + lean, lean - y, z, -z];
      for (let side = 0; side < 6; side++) most[side] = Math.max(most[side], needs[side]);
    });
    if (!most.every(Number.isFinite)) return null;
    const [x, y, z] = [0, 2, 4].map((side) => (most[side] - most[side + 1]) / 2);
    const span = Math.max((most[0] + most[1]) / aspect, most[2] + most[3]) - 2 * z * slope;
    const target = add(add(scale(right, x), up, y), back, z);
    return { target, yaw, pitch, height: MARGIN * span || 1 };
  }

  /**
   * From offsets to `centre` into clip space, by columns, for a scene within `radius` of that.
   * @type {(centre: Vector, radius: number) => number[]}
   */
  matrix(centre, radius) {
    const [right, up, back] = this.axes();
    const eye = subtract(add(this.pose.target, back, this.reach), centre);
    const far = Math.max(dot(eye, back) + radius, this.reach);
    const nearest = dot(eye, back) - radius;
    const near = this.perspective ? clamp(nearest, this.reach / 200, far / 1.01) : nearest;
    /** @type {(axis: Vector, factor: number, shift?: number) => number[]} */
    const row = (axis, factor, shift = 0) => [...scale(axis, factor), shift - factor * dot(axis, eye)];
    const zoom = this.perspective ? 1 / SLOPE : 2 / this.pose.height;
    const rows = [row(right, (zoom * this.height) / this.width), row(up, zoom)];
    const [sum, depth] = [far + near, far - near];
    if (this.perspective) rows.push(row(back, -sum / depth, (-2 * far * near) / depth), row(back, -1));
    else rows.push(row(back, -2 / depth, -sum / depth), [0, 0, 0, 1]);
    return [0, 1, 2, 3].flatMap((column) => rows.map((values) => values[column]));
  }
}

/** @type {(from: Pose, to: Pose, share: number) => Pose} It turns the short way round. */
export function poseBetween(from, to, share) {
  const turn = to.yaw - from.yaw - 360 * Math.round((to.yaw - from.yaw) / 360);
  return {
    target: between(from.target, to.target, share),
    yaw: from.yaw + turn * share,
    pitch: from.pitch + (to.pitch - from.pitch) * share,
    height: from.height + (to.height - from.height) * share,
  };
}
