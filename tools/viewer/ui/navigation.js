// Mouse, pen and touch on the picture: orbit, pan, zoom, and clicks that are none of those.

import { clamp } from "../math/vector.js";
import { hitAt } from "../measure/ray.js";
/** @import { Vector } from "../math/vector.js" */
/** @import { Stage } from "../view/stage.js" */

const DEGREES_A_PIXEL = 0.35;
/** A press that moves less than so many pixels is a click. */
const SLIP = 4;
const ZOOM_A_PIXEL = 0.0015;
/** The picture's height stays within these shares of the model's radius. */
const [LEAST_HEIGHT, MOST_HEIGHT] = [1e-5, 100];

/**
 * @param {Stage} stage
 * @param {HTMLElement} surface
 * @param {{click: (event: PointerEvent) => void, hover: (event: PointerEvent | null) => void}} tool
 */
export function navigate(stage, surface, tool) {
  const { assembly, camera } = stage;
  /** @type {Map<number, [number, number]>} */
  const pointers = new Map();
  /** @type {Vector} What stays under the pointer. */
  let pivot = assembly.centre;
  let [travel, wheeled] = [0, ""];

  /** The middle of the pointers, and how far apart the first two are. */
  const grip = () => {
    const [[x, y], [otherX, otherY] = [x, y]] = pointers.values();
    return { x: (x + otherX) / 2, y: (y + otherY) / 2, spread: Math.hypot(x - otherX, y - otherY) };
  };
  /** @param {number} factor */
  const zoom = (factor) => {
    const { height } = camera.pose;
    camera.zoom(clamp(height * factor, LEAST_HEIGHT * assembly.radius, MOST_HEIGHT * assembly.radius) / height, pivot);
  };

  surface.onpointerdown = (event) => {
    surface.setPointerCapture(event.pointerId);
    if (document.activeElement instanceof HTMLElement) document.activeElement.blur();
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    travel = pointers.size > 1 ? Infinity : 0;
    const { x, y } = grip();
    [pivot, wheeled] = [hitAt(stage, x, y)?.point ?? camera.pose.target, ""];
  };
  surface.onpointermove = (event) => {
    if (!pointers.has(event.pointerId)) return tool.hover(event);
    const before = grip();
    pointers.set(event.pointerId, [event.offsetX, event.offsetY]);
    const now = grip();
    const [across, down] = [now.x - before.x, now.y - before.y];
    travel += Math.hypot(across, down);
    if (travel < SLIP) return;
    stage.flyTo(null);
    if (pointers.size > 1 || event.buttons > 1 || event.shiftKey) camera.pan(across, down, pivot);
    else camera.orbit(-across * DEGREES_A_PIXEL, down * DEGREES_A_PIXEL, pivot);
    if (before.spread > 0 && now.spread > 0) zoom(before.spread / now.spread);
    stage.changed("camera");
  };
  surface.onpointerup = (event) => {
    if (pointers.delete(event.pointerId) && travel < SLIP && event.button === 0) tool.click(event);
  };
  surface.onpointercancel = (event) => void pointers.delete(event.pointerId);
  surface.onpointerleave = () => tool.hover(null);
  // The mouse events that follow a tap would take the focus from a label that it has just begun.
  surface.addEventListener("touchend", (event) => event.cancelable && event.preventDefault());
  surface.oncontextmenu = (event) => event.preventDefault();

  /** @param {WheelEvent} event */
  const wheel = (event) => {
    event.preventDefault();
    stage.flyTo(null);
    const { offsetX: x, offsetY: y } = event;
    if (wheeled !== `${x} ${y}`) pivot = hitAt(stage, x, y)?.point ?? camera.pointAt(x, y);
    wheeled = `${x} ${y}`;
    // Some wheels count in lines, and a pinch on a touchpad comes as small steps with Ctrl.
    const pixels = event.deltaY * (event.deltaMode === 0 ? 1 : 32) * (event.ctrlKey ? 6 : 1);
    zoom(Math.exp(clamp(pixels, -300, 300) * ZOOM_A_PIXEL));
    stage.changed("camera");
  };
  surface.addEventListener("wheel", wheel, { passive: false });
}
