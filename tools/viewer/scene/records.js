// The records of a scene, as `src/viewer/` writes them. A colour is 0xRRGGBBAA, or -1 for none.

/** @import { Vector } from "../math/vector.js" */

/**
 * @typedef {object} Part
 * @property {string} name
 * @property {[string, string][]} metadata
 * @property {(number | null)[]} shapes What it shows at each level.
 */

/**
 * @typedef {object} TreeRecord
 * @property {"tree"} type
 * @property {string} title
 * @property {string} up
 * @property {number[]} levels
 * @property {string[]} names
 * @property {number[]} parents
 * @property {number[]} shows
 * @property {number[]} colours
 * @property {number[]} dropped
 * @property {number[]} transforms
 * @property {Part[]} parts
 * @property {[Vector, Vector][]} shapes
 */

/**
 * @typedef {object} Fact A face or an edge, in its part's frame.
 * @property {number} id
 * @property {string} kind
 * @property {number} [size]
 * @property {boolean} [sampled]
 * @property {[Vector, Vector]} [frame]
 * @property {number[]} [numbers]
 * @property {[number, number]} [ends]
 */

/** @typedef {{faces: Fact[], edges: Fact[], vertices: [number, Vector][]}} Facts */

/**
 * @typedef {object} MeshRecord All lists but `faces` and `edges` hold differences.
 * @property {"mesh"} type
 * @property {number} shape
 * @property {number} step
 * @property {number[][]} points
 * @property {number[]} corners
 * @property {number[][]} normals
 * @property {number[]} triangles
 * @property {number[][]} faces
 * @property {number[][]} edges
 * @property {number[]} lines
 * @property {number[]} creases
 * @property {number[]} rims
 * @property {Facts | null} facts Only a fine mesh has them.
 */

/**
 * @typedef {object} Finding
 * @property {"error" | "warning" | "note"} severity
 * @property {string} title
 * @property {string} detail
 * @property {Vector[]} points
 * @property {{instance: number, faces: number[]}[]} subjects
 */

/** @typedef {{type: "findings", heading: string, items: Finding[]}} FindingsRecord */
/** @typedef {TreeRecord | MeshRecord | FindingsRecord | {type: "end"}} SceneRecord */

export {};
