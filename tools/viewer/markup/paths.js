// Names an instance in a way that outlasts changes elsewhere in the tree.

/** @import { Assembly } from "../scene/assembly.js" */

/** @typedef {[string, number][]} Path From a root down: each name, and how many siblings before have it. */

export class Paths {
  /** @type {Map<number, Map<string, number[]>>} */
  #namesakes = new Map();

  /** @param {Assembly} assembly */
  constructor(assembly) {
    this.assembly = assembly;
  }

  /** @type {(instance: number) => Path} */
  of(instance) {
    const { names, parents } = this.assembly.tree;
    const lineage = this.assembly.lineageOf(instance);
    return lineage.map((at) => [names[at], this.#called(parents[at], names[at]).indexOf(at)]);
  }

  /** @type {(path: unknown) => number} The instance, or -1 if the model has none there. */
  find(path) {
    let instance = -1;
    for (const step of Array.isArray(path) ? path : []) {
      instance = (Number.isInteger(step?.[1]) ? this.#called(instance, step[0])[step[1]] : -1) ?? -1;
      if (instance < 0) break;
    }
    return instance;
  }

  /** @type {(parent: number, name: string) => number[]} */
  #called(parent, name) {
    let byName = this.#namesakes.get(parent);
    if (!byName) {
      this.#namesakes.set(parent, (byName = new Map()));
      for (const child of this.assembly.childrenOf(parent)) {
        const own = this.assembly.tree.names[child];
        if (!byName.get(own)?.push(child)) byName.set(own, [child]);
      }
    }
    return byName.get(name) ?? [];
  }
}
