// Makes elements. Text goes in only as text nodes, so a name can never be markup.

import { icon } from "./icons.js";
/** @import { IconName } from "./icons.js" */

/** @typedef {Node | string | null | false} Child */

/**
 * @template {keyof HTMLElementTagNameMap} Tag
 * @param {Tag} tag
 * @param {NoInfer<Partial<Omit<HTMLElementTagNameMap[Tag], "autocomplete">>>} properties
 * @param {Child[]} children
 */
export function make(tag, properties = {}, ...children) {
  const element = document.createElement(tag);
  Object.assign(element, properties);
  fill(element, children);
  return element;
}

/**
 * @template {HTMLElement} Parent
 * @param {Parent} parent
 * @param {Child[]} children In place of those that it has.
 */
export function fill(parent, children) {
  parent.replaceChildren(...children.filter((child) => child !== null && child !== false));
  return parent;
}

/** @param {string} id One of index.html. */
export const byId = (id) => /** @type {HTMLElement} */ (document.getElementById(id));

/** @type {(picture: IconName, name: string, act: () => void, key?: string) => HTMLButtonElement} */
export function iconButton(picture, name, act, key) {
  const title = key ? `${name} (${key})` : name;
  const button = make("button", { type: "button", className: "icon", title, ariaLabel: name }, icon(picture));
  button.onclick = (event) => {
    event.stopPropagation();
    act();
  };
  return button;
}

/** @type {(button: HTMLElement, isPressed: boolean) => HTMLElement} */
export const pressed = (button, isPressed) => Object.assign(button, { ariaPressed: String(isPressed) });

/**
 * A row of buttons of which one is down.
 * @template Value
 * @param {string} name
 * @param {[string, Value][]} options
 * @param {Value} chosen
 * @param {(value: Value) => void} choose
 */
export function segments(name, options, chosen, choose) {
  const buttons = options.map(([text, value]) =>
    pressed(make("button", { onclick: () => choose(value) }, text), value === chosen),
  );
  return make("div", { className: "segments", role: "group", ariaLabel: name }, ...buttons);
}

/** @type {(colour: number) => string} From 0xRRGGBB. */
export const cssColour = (colour) => `#${colour.toString(16).padStart(6, "0")}`;

/** @type {(what: string, error: unknown) => void} Says what failed, until it is closed. */
export function complain(what, error) {
  const box = byId("message");
  const cause = error instanceof Error ? error.message : String(error);
  fill(box, [make("span", {}, `${what}: ${cause}`), iconButton("close", "Close", () => (box.hidden = true))]);
  box.hidden = false;
}
