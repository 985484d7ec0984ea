// Where the scene comes from: the page itself, or its server.

/** @import { SceneRecord } from "./records.js" */

/** A whole number of Base64's groups of four. */
const LETTERS_A_PIECE = 1 << 18;

export const isServed = !document.getElementById("scene");

/**
 * The bytes that a data element of the page holds.
 * @param {string} id
 * @returns {ReadableStream<Uint8Array<ArrayBuffer>>}
 */
export function embedded(id) {
  const text = document.getElementById(id)?.textContent ?? "";
  let done = 0;
  const packed = new ReadableStream({
    pull(controller) {
      if (done >= text.length) return controller.close();
      const piece = atob(text.slice(done, (done += LETTERS_A_PIECE)));
      const bytes = new Uint8Array(piece.length);
      for (let at = 0; at < piece.length; at++) bytes[at] = piece.charCodeAt(at);
      controller.enqueue(bytes);
    },
  });
  return packed.pipeThrough(new DecompressionStream("gzip"));
}

export async function sceneBytes() {
  if (!isServed) return embedded("scene");
  const response = await fetch("/scene");
  if (!response.ok || !response.body) throw new Error(await response.text());
  return response.body;
}

/**
 * Each record as soon as its line is whole.
 * @returns {AsyncGenerator<SceneRecord>}
 */
export async function* records() {
  const reader = (await sceneBytes()).pipeThrough(new TextDecoderStream()).getReader();
  let begun = "";
  for (let piece = await reader.read(); !piece.done; piece = await reader.read()) {
    const lines = piece.value.split("\n");
    lines[0] = begun + lines[0];
    begun = lines.pop() ?? "";
    for (const line of lines) yield JSON.parse(line);
  }
}
