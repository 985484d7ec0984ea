// The panels at the side, one tab each.

import { byId, make } from "./dom.js";

/** @type {Map<HTMLElement, HTMLElement>} */
const panels = new Map();

/**
 * @param {string} name
 * @returns {{panel: HTMLElement, open: () => void, count: (items: number) => void}}
 */
export function addPanel(name) {
  const panel = make("section", { role: "tabpanel", ariaLabel: name, hidden: true });
  const badge = make("small");
  const open = () => {
    for (const [other, its] of panels) [other.ariaSelected, its.hidden] = [String(other === tab), other !== tab];
  };
  const tab = make("button", { role: "tab", onclick: open }, name, badge);
  panels.set(tab, panel);
  byId("tabs").append(tab);
  byId("side").append(panel);
  if (panels.size === 1) open();
  return { panel, open, count: (items) => (badge.textContent = items > 0 ? String(items) : "") };
}
