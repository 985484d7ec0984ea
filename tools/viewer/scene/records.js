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
 * @property {boolean} [isPlain] Whether its subjects keep their colours.
 */

/** @typedef {{type: "findings", heading: string, items: Finding[]}} FindingsRecord */

/** @typedef {[number | null, number | null]} Limits The thresholds of a warning and of an error. */
/** @typedef {{kind: string, id: number, index: number | null}} Member With its place among faces or edges. */
/** @typedef {{grade: number, value: number | null, instance: number, position: Vector, members: Member[]}} Defect */

/**
 * @typedef {object} TestRecord
 * @property {string} name
 * @property {string} unit
 * @property {string} meaning
 * @property {Limits} low
 * @property {Limits} high
 * @property {number[]} counts Warnings, then errors.
 * @property {string[]} measures Of cells. A test that has some has no `defects`.
 * @property {Defect[]} defects
 * @property {[number[], number[]] | null} spread The edges and counts of bins.
 */

/**
 * @typedef {object} ZoneRecord
 * @property {number} shape
 * @property {number[]} nodes
 * @property {number[]} kinds
 * @property {number[]} ids
 * @property {number[]} corners
 * @property {number[]} outer
 * @property {number[]} samples
 * @property {Record<string, (number | null)[]>} values
 */

/**
 * @typedef {object} CheckRecord
 * @property {"check"} type
 * @property {TestRecord[]} tests
 * @property {number[][][]} kinds
 * @property {{total: number, weight: number, hasShell: boolean, zones: ZoneRecord[]} | null} cells
 */

/** @typedef {TreeRecord | MeshRecord | FindingsRecord | CheckRecord | {type: "end"}} SceneRecord */

export {};
