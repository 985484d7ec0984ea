// Which instances the tree lists, and in what order.

/** @import { Assembly } from "../scene/assembly.js" */

/** At the start, assemblies are opened level by level while the rows stay this few. */
const FIRST_ROWS = 40;

export class Rows {
  /** @type {number[]} */
  instances = [];
  /** @type {Uint8Array | null} With a search: 2 for a match, and 1 for what holds one or is in one. */
  found = null;
  /** @type {string[] | undefined} */
  #folded;

  /** @param {Assembly} assembly */
  constructor(assembly) {
    this.assembly = assembly;
    this.browsed = new Uint8Array(assembly.count);
    this.isOpen = this.browsed;
    let [level, rows] = [assembly.childrenOf(-1), assembly.childrenOf(-1).length];
    while (level.length > 0) {
      const next = level.flatMap((instance) => assembly.childrenOf(instance));
      rows += next.length;
      if (rows > FIRST_ROWS && (level.length > 1 || rows - next.length > FIRST_ROWS)) break;
      for (const instance of level) this.isOpen[instance] = 1;
      level = next;
    }
    this.list();
  }

  /** @param {string} text Each word must be in the name of an instance or of its part. */
  search(text) {
    const { assembly } = this;
    const { names, parents } = assembly.tree;
    const words = text.toLowerCase().split(/\s+/).filter(Boolean);
    [this.found, this.isOpen] = [null, this.browsed];
    if (words.length > 0) {
      this.#folded ??= names.map((name, instance) => `${name}\n${assembly.partOf(instance).name}`.toLowerCase());
      const [found, isOpen] = [new Uint8Array(assembly.count), new Uint8Array(assembly.count)];
      this.#folded.forEach((name, instance) => {
        found[instance] = words.every((word) => name.includes(word)) ? 2 : found[parents[instance]] ? 1 : 0;
      });
      for (let instance = assembly.count - 1; instance >= 0; instance--) {
        const parent = parents[instance];
        if (parent < 0 || (found[instance] < 2 && !isOpen[instance])) continue;
        isOpen[parent] = 1;
        found[parent] ||= 1;
      }
      [this.found, this.isOpen] = [found, isOpen];
    }
    this.list();
  }

  /** The instances that the search names. */
  matches() {
    return this.instances.filter((instance) => this.found?.[instance] === 2);
  }

  /** @type {(instance: number, isOpen: boolean) => void} */
  open(instance, isOpen) {
    this.isOpen[instance] = Number(isOpen);
    this.list();
  }

  /** @param {number} instance Opens all that holds it. */
  reveal(instance) {
    const shut = this.assembly.lineageOf(instance).slice(0, -1).filter((above) => !this.isOpen[above]);
    for (const above of shut) this.isOpen[above] = 1;
    if (shut.length > 0) this.list();
  }

  list() {
    this.instances = [];
    for (const pending = [-1]; pending.length > 0; ) {
      const instance = /** @type {number} */ (pending.pop());
      if (instance >= 0) this.instances.push(instance);
      const children = instance < 0 || this.isOpen[instance] ? this.assembly.childrenOf(instance) : [];
      for (let at = children.length - 1; at >= 0; at--) if (this.found?.[children[at]] !== 0) pending.push(children[at]);
    }
  }
}
