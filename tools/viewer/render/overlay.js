// What is drawn over the picture: picked edges and points, a dimension, findings, the axes.

import { GRADE_COLOURS } from "../check/criterion.js";
import { place } from "../math/placement.js";
import { AXES, dot, vectorAt } from "../math/vector.js";
import { relate } from "../measure/relation.js";
import { cssColour } from "../ui/dom.js";
/** @import { Mark } from "../check/check.js" */
/** @import { Vector } from "../math/vector.js" */
/** @import { Pick, Stage } from "../view/stage.js" */

const [PICKED, HOVERED, INK, FOUND] = ["#f08c00", "#2563c9", "#1d2633", "#d1242f"];
const AXIS_COLOURS = ["#c9504b", "#4d9a5c", "#3f78cc"];
const AXIS_PIXELS = 26;
/** A cell with a smaller radius on screen gets a spot. */
const SMALL_CELL_PIXELS = 4;

/** @type {(pen: CanvasRenderingContext2D, stage: Stage) => void} */
export function drawOverlay(pen, stage) {
  const { camera, display, picks, hover } = stage;
  const project = camera.projector();
  pen.resetTransform();
  pen.scale(pen.canvas.width / camera.width, pen.canvas.height / camera.height);
  pen.clearRect(0, 0, camera.width, camera.height);
  Object.assign(pen, { lineCap: "round", lineJoin: "round", textAlign: "center", textBaseline: "middle" });
  pen.font = "600 12px system-ui, sans-serif";

  /** @type {(pick: Pick, colour: string) => void} */
  const drawPick = ({ instance, kind, index, point }, colour) => {
    if (kind === "edge") {
      const [placement, points] = [display.meshPlacementOf(instance), display.meshOf(instance)?.pointsOf(index)];
      stroke(pen, points?.map((it) => project(place(placement, it))) ?? [], colour, 3);
    } else if (kind !== "face") {
      spot(pen, project(display.shifted(instance, point)), colour, 5);
    }
  };
  const { marks = [], chosen } = stage.check ?? {};
  for (const mark of chosen ? [chosen.mark] : marks) drawMark(pen, stage, project, mark);
  if (hover) drawPick(hover, HOVERED);
  for (const pick of picks) drawPick(pick, PICKED);

  const span = picks.length === 2 ? relate(stage, picks[0], picks[1]).span : null;
  if (span) {
    const ends = span.ends.map((end, side) => project(display.shifted(picks[side].instance, end)));
    dimension(pen, ends, INK);
    if (ends.every((end) => end[2] > 0)) tag(pen, ends, span.text);
  }
  const { points = [], subjects = [] } = display.finding ?? {};
  const shown = points.map((point, side) => display.shifted(subjects[side]?.instance ?? -1, point));
  dimension(pen, shown.map(project), FOUND);
  drawAxes(pen, stage);
}

/** @type {(pen: CanvasRenderingContext2D, stage: Stage, project: (point: Vector) => Vector, mark: Mark) => void} */
function drawMark(pen, { check, display }, project, mark) {
  const { instance, members, cell, grade } = mark;
  const [position, plane] = [display.shifted(instance, mark.position), display.plane()];
  const [isChosen, colour] = [mark === check?.chosen?.mark, cssColour(GRADE_COLOURS[grade])];
  const isCutAway = plane && dot(plane.normal, position) > plane.offset;
  if (display.shapes[instance] < 0 || display.level > 0 || (isCutAway && !isChosen)) return;
  /** @param {Vector[]} points In the frame of the instance's mesh. */
  const projected = (points) => {
    const placement = display.meshPlacementOf(instance);
    return points.map((point) => project(place(placement, point)));
  };
  for (const { kind, index } of isChosen ? members : members.slice(0, 1)) {
    if (kind !== "edge" || index === null) continue;
    const isOwn = members[0].kind === kind && members[0].index === index;
    stroke(pen, projected(display.meshOf(instance)?.pointsOf(index) ?? []), isOwn ? colour : HOVERED, isOwn ? 3 : 2);
  }
  if (cell && isChosen) {
    for (const ring of cell.zone.facesOf(cell.index)) {
      stroke(pen, projected([...ring, ring[0]].map((node) => vectorAt(cell.zone.record.nodes, node))), HOVERED, 2);
      pen.fillStyle = `${colour}55`;
      pen.fill();
    }
  }
  const centre = project(position);
  if (!cell || cell.radius * centre[2] < SMALL_CELL_PIXELS) spot(pen, centre, colour, isChosen ? 6 : 4);
}

/** @type {(pen: CanvasRenderingContext2D, points: number[][], colour: string, width: number) => void} */
function stroke(pen, points, colour, width) {
  pen.beginPath();
  points.forEach(([x, y, zoom], at) => pen[zoom > 0 && points[at - 1]?.[2] > 0 ? "lineTo" : "moveTo"](x, y));
  Object.assign(pen, { strokeStyle: colour, lineWidth: width });
  pen.stroke();
}

/** @type {(pen: CanvasRenderingContext2D, point: Vector, colour: string, radius: number) => void} */
function spot(pen, [x, y, zoom], colour, radius) {
  if (zoom <= 0) return;
  pen.beginPath();
  pen.arc(x, y, radius, 0, 2 * Math.PI);
  Object.assign(pen, { fillStyle: colour, strokeStyle: "#fff", lineWidth: 1.5 });
  pen.fill();
  pen.stroke();
}

/** @type {(pen: CanvasRenderingContext2D, ends: Vector[], colour: string) => void} */
function dimension(pen, ends, colour) {
  stroke(pen, ends, "#fffc", 4);
  stroke(pen, ends, colour, 1.5);
  for (const end of ends) spot(pen, end, colour, 4);
}

/** @type {(pen: CanvasRenderingContext2D, ends: Vector[], text: string) => void} */
function tag(pen, [from, to], text) {
  const width = pen.measureText(text).width + 14;
  const isShort = Math.hypot(to[0] - from[0], to[1] - from[1]) < 1.5 * width;
  const [x, y] = [(from[0] + to[0]) / 2, isShort ? Math.min(from[1], to[1]) - 20 : (from[1] + to[1]) / 2];
  pen.beginPath();
  pen.roundRect(x - width / 2, y - 11, width, 22, 5);
  pen.fillStyle = INK;
  pen.fill();
  pen.fillStyle = "#fff";
  pen.fillText(text, x, y + 0.5);
}

/** @type {(pen: CanvasRenderingContext2D, stage: Stage) => void} */
function drawAxes(pen, { camera }) {
  const [right, up] = camera.axes();
  const [x, y] = [2 * AXIS_PIXELS, camera.height - 2 * AXIS_PIXELS];
  AXES.forEach((axis, which) => {
    const [across, down] = [AXIS_PIXELS * dot(axis, right), -AXIS_PIXELS * dot(axis, up)];
    if (Math.hypot(across, down) < 2) return;
    stroke(pen, [[x, y, 1], [x + across, y + down, 1]], AXIS_COLOURS[which], 1.5);
    const beyond = 1 + 9 / Math.hypot(across, down);
    pen.fillStyle = AXIS_COLOURS[which];
    pen.fillText("XYZ"[which], x + beyond * across, y + beyond * down);
  });
}
