// The panel that lists the labels and the saved views.

import { captureView, restoreView } from "../markup/views.js";
import { fill, iconButton, make } from "./dom.js";
import { save } from "./labels.js";
import { addPanel } from "./sidebar.js";
/** @import { Labels, Pin } from "./labels.js" */

/** @type {(title: string, detail: string, onclick: () => void, ...buttons: HTMLElement[]) => HTMLElement} */
function item(title, detail, onclick, ...buttons) {
  const main = make("button", { onclick }, make("span", {}, title), detail !== "" && make("small", {}, detail));
  return make("li", {}, main, ...buttons);
}

/** @param {Labels} labels */
export function showNotes(labels) {
  const { stage, store, paths } = labels;
  const { panel, count } = addPanel("Notes");
  const [pins, views] = [make("ul", { className: "items" }), make("ul", { className: "items" })];
  const where = make("p", { className: "hint whereabouts" });
  const field = make("input", { placeholder: "Name this view", ariaLabel: "Name this view", maxLength: 200 });
  const form = make("form", {}, field, make("button", { className: "framed" }, "Save view"));
  form.onsubmit = (event) => {
    event.preventDefault();
    const name = field.value.trim() || `View ${store.all("view").length + 1}`;
    save(store, store.newName("view"), captureView(stage, paths, name));
    field.value = "";
  };
  const lists = [make("h2", {}, "Labels"), pins, make("h2", {}, "Saved views"), views, form];
  panel.append(make("div", { className: "scrolls" }, ...lists), where);

  /** @param {Pin} pin */
  const pinItem = (pin) => {
    const { name, mark, instance } = pin;
    const { kind, id } = mark.entity ?? {};
    const entity = typeof kind === "string" ? `, ${kind}${id > 0 && Number.isFinite(id) ? ` #${id}` : ""}` : "";
    const owner = instance < 0 ? "Its part is not in this model" : stage.assembly.nameOf(instance) + entity;
    const visit = () => {
      if (stage.display.isHidden[instance]) stage.hide([instance], false);
      const { height } = stage.framing(new Set([instance])) ?? stage.camera.pose;
      stage.flyTo({ ...stage.camera.pose, target: labels.placeOf(pin), height: 1.5 * height });
    };
    const edit = iconButton("edit", "Edit label", () => {
      visit();
      labels.edit(name, mark);
    });
    return item(mark.text, owner, visit, edit, iconButton("trash", "Delete label", () => save(store, name, null)));
  };

  store.listeners.push(() => {
    const none = labels.pins.length === 0 && make("li", { className: "hint" }, "Press L, then click the model.");
    fill(pins, [...labels.pins.map(pinItem), none]);
    const saved = store.all("view").map(([name, view]) => {
      const remove = iconButton("trash", "Delete view", () => save(store, name, null));
      return item(typeof view.name === "string" ? view.name : "View", "", () => restoreView(stage, paths, view), remove);
    });
    fill(views, saved);
    count(labels.pins.length + saved.length);
    where.textContent = store.whereabouts();
  });
}
