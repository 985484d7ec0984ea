// The labels and saved views, and where they are kept: with the server, or in this browser.

import { embedded, isServed } from "../scene/source.js";

/** @typedef {Record<string, any>} Mark It comes from a file, so each field is checked where it is used. */

export class Store {
  /** @type {Record<string, Mark>} By name. */
  marks = {};
  /** @type {string | null} The .hbr file that the server saves them in. */
  file = null;
  /** @type {(() => void)[]} */
  listeners = [];
  /** @type {Record<string, Mark | null>} Changes that the page or server does not hold. */
  #changes = {};
  /** @type {Record<string, Mark>} */
  #held = {};
  #queue = Promise.resolve();
  /** Another model written to the same path is another page. */
  #key = `hybrep:${location.pathname}:${document.getElementById("scene")?.textContent.length}`;

  async load() {
    if (isServed) return this.#ask("/markup", {});
    this.#held = await new Response(embedded("markup")).json();
    try {
      this.#changes = JSON.parse(localStorage.getItem(this.#key) ?? "{}");
    } catch {
      // A browser that keeps nothing says so when something is saved.
    }
    this.#merge();
  }

  /** @param {"label" | "view"} kind */
  all(kind) {
    return Object.entries(this.marks).filter(([name]) => name.startsWith(`${kind}-`));
  }

  /** @param {"label" | "view"} kind Names sort by age. */
  newName(kind) {
    return `${kind}-${Date.now().toString(36)}-${Math.random().toString(36).slice(2, 6)}`;
  }

  /**
   * Adds, replaces or removes one. If it cannot be kept this fails, and the open page still has it.
   * @type {(name: string, mark: Mark | null) => Promise<void>}
   */
  async set(name, mark) {
    this.#changes[name] = mark;
    this.#merge();
    if (!isServed) return localStorage.setItem(this.#key, JSON.stringify(this.#changes));
    const request = mark ? { method: "PUT", body: JSON.stringify(mark) } : { method: "DELETE" };
    const saved = this.#queue.then(async () => {
      await this.#ask(`/markup/${name}`, request);
      if (this.#changes[name] === mark) delete this.#changes[name];
    });
    this.#queue = saved.catch(() => undefined);
    return saved;
  }

  /** Where they are, for people. */
  whereabouts() {
    if (this.file !== null) return `Labels and views are saved in ${this.file}.`;
    return isServed
      ? "Only a .hbr file can hold labels and views. These last until hybrep view ends: use Save page to keep them."
      : "New labels and views stay in this browser. Use Save page for a copy that holds them.";
  }

  /** @type {(route: string, request: RequestInit) => Promise<void>} */
  async #ask(route, request) {
    const response = await fetch(route, request).catch(() => {
      throw new Error("hybrep view is no longer running");
    });
    if (!response.ok) throw new Error(await response.text());
    ({ file: this.file, marks: this.#held } = await response.json());
    this.#merge();
  }

  #merge() {
    const entries = Object.entries({ ...this.#held, ...this.#changes }).sort(([a], [b]) => (a < b ? -1 : 1));
    this.marks = Object.fromEntries(entries.flatMap(([name, mark]) => (mark ? [[name, mark]] : [])));
    for (const listener of this.listeners) listener();
  }
}
