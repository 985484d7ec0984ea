// Keeps the two canvases the size of their place, and draws them when something has changed.

import { drawOverlay } from "./overlay.js";
import { Renderer } from "./renderer.js";
/** @import { Stage } from "../view/stage.js" */

/** More device pixels than this to a CSS pixel cost time and show nothing. */
const MOST_DENSITY = 2;
/** While meshes arrive, drawing must leave time to read them. */
const MILLISECONDS_BETWEEN_ARRIVALS = 150;

/** @type {(stage: Stage, canvas: HTMLCanvasElement, overlay: HTMLCanvasElement) => void} */
export function showPicture(stage, canvas, overlay) {
  let renderer = new Renderer(canvas, stage);
  const pen = /** @type {CanvasRenderingContext2D} */ (overlay.getContext("2d"));
  let [isDue, drawn, waiting] = [false, -Infinity, 0];

  const draw = () => {
    isDue = false;
    clearTimeout(waiting);
    renderer.draw();
    drawOverlay(pen, stage);
    drawn = performance.now();
  };
  const redraw = () => {
    if (!isDue) requestAnimationFrame(draw);
    isDue = true;
  };
  const resize = () => {
    const [width, height] = [canvas.clientWidth || 1, canvas.clientHeight || 1];
    const density = Math.min(devicePixelRatio, MOST_DENSITY);
    Object.assign(stage.camera, { width, height });
    for (const layer of [canvas, overlay]) {
      [layer.width, layer.height] = [Math.round(width * density), Math.round(height * density)];
    }
    stage.changed("camera");
  };
  stage.on(["camera", "picks", "hover", "tool", "check"], redraw);
  stage.on(["display", "selection"], () => {
    renderer.isStale = true;
    redraw();
  });
  stage.on(["meshes"], () => {
    clearTimeout(waiting);
    const wait = drawn + MILLISECONDS_BETWEEN_ARRIVALS - performance.now();
    if (wait > 0) waiting = setTimeout(redraw, wait);
    else redraw();
  });
  canvas.addEventListener("webglcontextlost", (event) => event.preventDefault());
  canvas.addEventListener("webglcontextrestored", () => {
    renderer = new Renderer(canvas, stage);
    redraw();
  });
  new ResizeObserver(resize).observe(canvas);
  resize();
}
