/** A number for some instances. Each holds for all that is in its instance, down to the next. */
export class Overrides {
  /** @type {Map<number, number>} */
  own = new Map();

  /**
   * @param {number[]} parents
   * @param {number} usual For an instance with none above it.
   */
  constructor(parents, usual) {
    this.parents = parents;
    this.usual = usual;
  }

  /**
   * Gives the instances, and all that is in them, one value.
   * @type {(instances: Iterable<number>, value: number) => void}
   */
  set(instances, value) {
    const chosen = new Set(instances);
    const inside = marked(this.parents, chosen);
    for (const instance of this.own.keys()) if (inside[instance]) this.own.delete(instance);
    const inherited = this.resolve();
    for (const instance of chosen) if (inherited[instance] !== value) this.own.set(instance, value);
  }

  /** The value of each instance. */
  resolve() {
    const values = new Int32Array(this.parents.length);
    this.parents.forEach((parent, instance) => {
      values[instance] = this.own.get(instance) ?? (parent < 0 ? this.usual : values[parent]);
    });
    return values;
  }
}

/** @type {(parents: number[], chosen: Set<number>) => Uint8Array} 1 for those, and all in them. */
export function marked(parents, chosen) {
  const marks = new Uint8Array(parents.length);
  parents.forEach((parent, instance) => {
    marks[instance] = chosen.has(instance) ? 1 : parent < 0 ? 0 : marks[parent];
  });
  return marks;
}
