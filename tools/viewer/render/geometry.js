// Meshes as the GPU holds them.

import { EdgeKind, Mesh } from "../scene/mesh.js";
/** @import { Vector } from "../math/vector.js" */

const BYTES_A_CORNER = 24;

/** @typedef {{faces: WebGLVertexArrayObject, lines: WebGLVertexArrayObject, ends: number}} Geometry */

/** @type {(gl: WebGL2RenderingContext, mesh: Mesh) => Geometry} */
export function upload(gl, mesh) {
  /** @type {(target: number, data: ArrayBuffer | ArrayBufferView) => void} */
  const fill = (target, data) => {
    gl.bindBuffer(target, gl.createBuffer());
    gl.bufferData(target, data, gl.STATIC_DRAW);
  };
  const faces = instancedArray(gl, 4);
  fill(gl.ELEMENT_ARRAY_BUFFER, mesh.triangles);
  fill(gl.ARRAY_BUFFER, cornerBytes(mesh));
  gl.vertexAttribPointer(1, 3, gl.FLOAT, false, BYTES_A_CORNER, 0);
  gl.vertexAttribPointer(2, 2, gl.SHORT, false, BYTES_A_CORNER, 12);
  gl.vertexAttribPointer(3, 4, gl.UNSIGNED_BYTE, true, BYTES_A_CORNER, 16);
  gl.vertexAttribPointer(4, 2, gl.UNSIGNED_BYTE, false, BYTES_A_CORNER, 20);
  const lines = instancedArray(gl, 1);
  const ends = lineEnds(mesh);
  fill(gl.ARRAY_BUFFER, ends);
  gl.vertexAttribPointer(1, 4, gl.FLOAT, false, 0, 0);
  return { faces, lines, ends: ends.length / 4 };
}

/**
 * A vertex array, left bound, with the instance as attribute 0 and so many more.
 * @type {(gl: WebGL2RenderingContext, more: number) => WebGLVertexArrayObject}
 */
export function instancedArray(gl, more) {
  const array = gl.createVertexArray();
  gl.bindVertexArray(array);
  for (let attribute = 0; attribute <= more; attribute++) gl.enableVertexAttribArray(attribute);
  gl.vertexAttribDivisor(0, 1);
  return array;
}

/** @param {Mesh} mesh */
function cornerBytes(mesh) {
  const view = new DataView(new ArrayBuffer(BYTES_A_CORNER * mesh.corners.length));
  mesh.colours.forEach((colour, face) => {
    for (let corner = mesh.firstCorners[face]; corner < mesh.firstCorners[face + 1]; corner++) {
      const [at, point] = [BYTES_A_CORNER * corner, 3 * mesh.corners[corner]];
      for (let axis = 0; axis < 3; axis++) view.setFloat32(at + 4 * axis, mesh.points[point + axis], true);
      view.setInt16(at + 12, mesh.normals[0][corner], true);
      view.setInt16(at + 14, mesh.normals[1][corner], true);
      view.setUint32(at + 16, colour);
      view.setUint8(at + 20, mesh.faceKinds[face]);
      view.setUint8(at + 21, mesh.closed[face]);
    }
  });
  return view;
}

/** @param {Mesh} mesh Both ends of each segment, each as its position and its edge's kind. */
function lineEnds({ points, lines, firstLinePoints, edgeKinds, creases, rims }) {
  const ends = new Float32Array(4 * (2 * lines.length + creases.length + rims.length));
  let filled = 0;
  /** @type {(point: number, kind: number) => void} */
  const add = (point, kind) => {
    for (let axis = 0; axis < 3; axis++) ends[filled++] = points[3 * point + axis];
    ends[filled++] = kind;
  };
  edgeKinds.forEach((kind, edge) => {
    if (kind === EdgeKind.seam) return;
    for (let at = firstLinePoints[edge] + 1; at < firstLinePoints[edge + 1]; at++) {
      add(lines[at - 1], kind);
      add(lines[at], kind);
    }
  });
  creases.forEach((point) => add(point, EdgeKind.meshed));
  rims.forEach((point) => add(point, EdgeKind.free));
  return ends.subarray(0, filled);
}

/** @type {(values: number[]) => number[]} */
const differences = (values) => values.map((value, at) => value - (values[at - 1] ?? 0));

/**
 * What stands for a shape that covers only a few pixels: its box, shaded like a ball.
 * @type {(half: Vector, like: Mesh) => Mesh}
 */
export function speck(half, like) {
  const step = Math.max(...half) / 1024 || 1;
  const corners = [0, 1, 2, 3, 4, 5, 6, 7];
  /** @type {(axis: number, size: (corner: number) => number) => number[]} */
  const signed = (axis, size) => differences(corners.map((it) => ((it >> axis) & 1 ? 1 : -1) * size(it)));
  const quads = [[0, 2, 3, 1], [4, 5, 7, 6], [0, 1, 5, 4], [2, 6, 7, 3], [0, 4, 6, 2], [1, 3, 7, 5]];
  return new Mesh({
    type: "mesh",
    shape: -1,
    step,
    points: half.map((size, axis) => signed(axis, () => Math.ceil(size / step))),
    corners: differences(corners),
    normals: [0, 1].map((axis) => signed(axis, (corner) => (corner & 4 ? 85 : 170))),
    triangles: differences(quads.flatMap(([a, b, c, d]) => [a, b, c, a, c, d])),
    faces: [[8], [12], [like.colour], [like.faceKinds[0] ?? 0], [0]],
    edges: [[], []],
    lines: [],
    creases: [],
    rims: [],
    facts: null,
  });
}
