// A copy of the page that holds the scene, and the labels and views as they are now.

import { sceneBytes } from "../scene/source.js";
/** @import { Store } from "./store.js" */

/** Taken before any module has touched the page. */
const blank = /** @type {HTMLElement} */ (document.documentElement.cloneNode(true));

/** @type {(bytes: ReadableStream<Uint8Array<ArrayBuffer>>) => Promise<string>} Gzipped, in Base64. */
async function packed(bytes) {
  const blob = await new Response(bytes.pipeThrough(new CompressionStream("gzip"))).blob();
  const reader = new FileReader();
  await new Promise((resolve, reject) => {
    [reader.onload, reader.onerror] = [resolve, () => reject(reader.error)];
    reader.readAsDataURL(blob);
  });
  return String(reader.result).split(",")[1];
}

/** @type {(title: string, store: Store) => Promise<void>} */
export async function downloadCopy(title, store) {
  const page = /** @type {HTMLElement} */ (blank.cloneNode(true));
  const data = { markup: new Blob([JSON.stringify(store.marks)]).stream(), scene: await sceneBytes() };
  for (const [id, bytes] of Object.entries(data)) {
    const script = Object.assign(document.createElement("script"), { type: "application/gzip", id });
    script.textContent = await packed(bytes);
    page.querySelector(`#${id}`)?.remove();
    page.querySelector("#modules")?.before(script);
  }
  const file = new Blob([`<!doctype html>\n${page.outerHTML}`], { type: "text/html" });
  const link = Object.assign(document.createElement("a"), { download: `${title}.html` });
  link.href = URL.createObjectURL(file);
  link.click();
}
