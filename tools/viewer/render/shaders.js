// The programs. Positions count from the model's centre, and colours are sRGB until they are lit.

import { GRADE_COLOURS } from "../check/criterion.js";
import { EdgeKind } from "../scene/mesh.js";

/** The instances' texture is so many texels wide, and each takes four. */
export const TEXTURE_WIDTH = 2048;
export const ACCENT = 0x2563c9;
/** What a pass of the faces keeps. */
export const Pass = { opaque: 0, glass: 1, closed: 2, tinted: 3 };

/** @type {[string, number][]} By `FaceKind`. */
export const FACE_LEGEND = [
  ["H-Brep face", 0x9dbbdd],
  ["H-Mesh face", 0xf0b55a],
  ["Predicted face", 0x7cc79a],
];
/** @type {[string, number][]} By `EdgeKind`. */
export const EDGE_LEGEND = [
  ["B-rep edge", 0x2b3c55],
  ["Mesh edge", 0x8a5a12],
  ["Hybrid edge", 0x9b2fc4],
  ["Free edge", 0xe0202a],
];

/** @type {(colour: number) => number[]} From 0xRRGGBB. */
export const channels = (colour) => [16, 8, 0].map((shift) => ((colour >> shift) & 255) / 255);

/** @param {number} colour */
const literal = (colour) => `vec3(${channels(colour).join()})`;
/** @param {[string, number][]} legend */
const palette = (legend) => `vec3[](${legend.map(([, colour]) => literal(colour)).join()})`;

const INSTANCE = `
layout(location = 0) in uint instance;
uniform highp sampler2D instances;
uniform mat4 toClip;
uniform bool byKind;
uniform vec4 lift;
out vec3 point;
flat out vec4 colour;
const vec4 NOWHERE = vec4(2, 2, 2, 1);

// Texels 0 to 2 are the rows of its placement; 3 has its colour, opacity, selection and radius.
vec4 texel(int which) {
  int at = 4 * int(instance) + which;
  return texelFetch(instances, ivec2(at % ${TEXTURE_WIDTH}, at / ${TEXTURE_WIDTH}), 0);
}
mat4x3 placement() { return transpose(mat3x4(texel(0), texel(1), texel(2))); }
vec4 painted(vec4 own) {
  vec4 state = texel(3);
  if (state.x >= 0.0 && !byKind) own.rgb = vec3((ivec3(state.x) >> ivec3(16, 8, 0)) & 255) / 255.0;
  if (state.y >= 0.0) own.a = state.y;
  return vec4(mix(own.rgb, vec3(0.33, 0.62, 1.0), 0.72 * state.z), own.a);
}`;

const FRAGMENT = `
in vec3 point;
flat in vec4 colour;
uniform vec4 plane;
out vec4 result;
float height() { return dot(plane, vec4(point, 1)); }
// A program with no discard lets the GPU test depth first.
#ifdef CUT
#define CLIP if (height() > 0.0) discard;
#else
#define CLIP
#endif`;

const FACES = [
  `${INSTANCE}
layout(location = 1) in vec3 position;
layout(location = 2) in vec2 unfolded;
layout(location = 3) in vec4 own;
layout(location = 4) in vec2 kindAndClosed;
uniform mat3 toView;
uniform int pass;
uniform vec4 tint;
out vec3 normal;
const vec3 KINDS[] = ${palette(FACE_LEGEND)};

void main() {
  mat4x3 m = placement();
  point = m * vec4(position, 1);
  vec3 n = vec3(unfolded, 255.0 - abs(unfolded.x) - abs(unfolded.y));
  if (n.z < 0.0) n.xy = (255.0 - abs(n.yx)) * (step(0.0, n.xy) * 2.0 - 1.0);
  // By cofactors, so that a mirror turns the normal over together with the winding.
  normal = toView * normalize(mat3(cross(m[1], m[2]), cross(m[2], m[0]), cross(m[0], m[1])) * n);
  colour = pass == ${Pass.tinted} ? tint : painted(byKind ? vec4(KINDS[int(kindAndClosed.x)], own.a) : own);
  bool skips = pass == ${Pass.closed} ? kindAndClosed.y == 0.0
    : pass != ${Pass.tinted} && (colour.a < 1.0) != (pass == ${Pass.glass});
  // Glass that rests on another face would flicker.
  vec3 drawn = pass == ${Pass.glass} ? lift.xyz + lift.w * point : point;
  gl_Position = skips ? NOWHERE : toClip * vec4(drawn, 1);
}`,
  `${FRAGMENT}
in vec3 normal;
const vec3 KEY = normalize(vec3(-0.35, 0.65, 0.68));
const vec3 FILL = normalize(vec3(0.8, -0.1, 0.5));
const vec3 GLINT = normalize(KEY + vec3(0, 0, 1));

void main() {
  vec3 n = normalize(gl_FrontFacing ? normal : -normal);
  float light = 0.3 + 0.1 * n.y + 0.7 * max(dot(n, KEY), 0.0) + 0.24 * max(dot(n, FILL), 0.0) + 0.12 * n.z;
  // Black would have no shape, and white no outline.
  vec3 base = 0.03 + 0.8 * colour.rgb * colour.rgb;
  vec3 lit = sqrt(min(base * light + 0.07 * pow(max(dot(n, GLINT), 0.0), 28.0), 1.0));
#ifdef CUT
  lit *= mix(0.4, 1.0, smoothstep(0.6, 1.4, -height() / max(fwidth(height()), 1e-20)));
#endif
  CLIP
  result = vec4(lit * colour.a, colour.a);
}`,
];

const LINES = [
  `${INSTANCE}
layout(location = 1) in vec4 positionAndKind;
uniform vec2 nudge;
const vec3 KINDS[] = ${palette(EDGE_LEGEND)};

void main() {
  point = placement() * vec4(positionAndKind.xyz, 1);
  int kind = int(positionAndKind.w);
  vec4 state = texel(3);
  colour = byKind ? vec4(KINDS[kind], kind < ${EdgeKind.hybrid} ? 0.7 : 1.0) : vec4(0.05, 0.07, 0.1, 0.78);
  if (state.z > 0.0 && !byKind) colour = vec4(0.6 * ${literal(ACCENT)}, 0.9);
  if (state.y >= 0.0) colour.a *= min(1.0, 2.0 * state.y);
  gl_Position = toClip * vec4(lift.xyz + lift.w * point, 1);
  // Drawn again beside itself, a line looks thicker.
  gl_Position.xy += nudge * gl_Position.w;
  if (nudge != vec2(0) && kind < ${EdgeKind.hybrid}) gl_Position = NOWHERE;
}`,
  `${FRAGMENT}
void main() {
  CLIP
  result = vec4(colour.rgb * colour.a, colour.a);
}`,
];

const CAPS = [
  `${INSTANCE}
uniform vec4 plane;
uniform vec4 tint;
flat out float lean;

// A square of the plane that covers the instance.
void main() {
  vec3 centre = placement()[3];
  vec2 corner = texel(3).w * (vec2(gl_VertexID & 1, gl_VertexID >> 1) * 2.0 - 1.0);
  point = centre - plane.xyz * dot(plane, vec4(centre, 1)) + plane.yzx * corner.x + plane.zxy * corner.y;
  colour = painted(tint);
  lean = (instance & 1u) == 0u ? 1.0 : -1.0;
  gl_Position = toClip * vec4(point, 1);
}`,
  `${FRAGMENT}
flat in float lean;
uniform float pixel;

void main() {
  float across = abs(mod((gl_FragCoord.x + lean * gl_FragCoord.y) / pixel, 9.0) - 4.5);
  vec3 base = mix(colour.rgb, vec3(1), 0.3);
  result = vec4(base * mix(0.68, 1.0, smoothstep(0.3, 1.3, across)), 1);
}`,
];

const CELLS = [
  `${INSTANCE}
uniform highp sampler2D nodes;
uniform highp sampler2D faces;
uniform highp sampler2D cells;
uniform mat3 toView;
uniform vec4 plane;
uniform float shrink;
uniform float opacity;
uniform bool isLifted;
uniform bool isCutWhole;
// Each is zero along one side.
out vec4 sides;
flat out float isClipped;
const vec3 GRADES[] = vec3[](${GRADE_COLOURS.map(literal).join()});
const vec4 OF_QUAD[] = vec4[](vec4(0, 1, 1, 0), vec4(0, 0, 1, 1), vec4(1, 0, 0, 1), vec4(1, 1, 0, 0));
const vec4 OF_TRIANGLE[] = vec4[](vec4(1, 0, 0, 1), vec4(0, 1, 0, 1), vec4(0, 0, 1, 1), vec4(0, 0, 1, 1));

vec4 fetch(highp sampler2D from, int at) {
  return texelFetch(from, ivec2(at % ${TEXTURE_WIDTH}, at / ${TEXTURE_WIDTH}), 0);
}

void main() {
  int face = gl_VertexID >> 2, corner = gl_VertexID & 3;
  ivec4 ring = ivec4(fetch(faces, 2 * face));
  vec4 cell = fetch(cells, int(fetch(faces, 2 * face + 1).x));
  mat4x3 m = placement(), at;
  for (int i = 0; i < 4; i++) at[i] = fetch(nodes, ring[i]).xyz;
  point = m * vec4(mix(at[corner], cell.xyz, shrink), 1);
  sides = ring.z == ring.w ? OF_TRIANGLE[corner] : OF_QUAD[corner];

  vec3 across = mat3(m) * (at[2] - at[0]), along = mat3(m) * (at[3] - at[1]);
  vec3 n = toView * cross(across / max(length(across), 1e-18), along / max(length(along), 1e-18));
  n *= (n.z < 0.0 ? -1.0 : 1.0) / max(length(n), 1e-18);
  float light = 0.66 + 0.42 * max(dot(n, vec3(-0.35, 0.65, 0.68)), 0.0);
  colour = vec4(light * (cell.w > 0.0 ? GRADES[int(cell.w)] : painted(vec4(GRADES[0], 1)).rgb), opacity);
  isClipped = float(!isCutWhole);
  bool isAway = isCutWhole && dot(plane, vec4(m * vec4(cell.xyz, 1), 1)) > 0.0;
  gl_Position = isAway ? NOWHERE : toClip * vec4(isLifted ? lift.xyz + lift.w * point : point, 1);
}`,
  `${FRAGMENT}
in vec4 sides;
flat in float isClipped;
uniform float pixel;

void main() {
  vec4 steps = max(fwidth(sides), 1e-9) * pixel, away = sides / steps;
  float line = 1.0 - smoothstep(0.2, 1.0, min(min(away.x, away.y), min(away.z, away.w)));
  // The lines of cells that are a few pixels across would blacken them.
  float room = clamp(0.12 / max(max(steps.x, steps.y), max(steps.z, steps.w)), 0.15, 1.0);
  if (isClipped > 0.0) { CLIP }
  result = vec4(colour.rgb * (1.0 - 0.62 * line * room) * colour.a, colour.a);
}`,
];

export const SOURCES = { faces: FACES, lines: LINES, caps: CAPS, cells: CELLS };
