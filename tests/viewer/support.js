// Runs the command, and opens what it makes in headless Chromium.

import assert from "node:assert/strict";
import { execFileSync, spawn } from "node:child_process";
import { once } from "node:events";
import { mkdtempSync, rmSync } from "node:fs";
import { tmpdir } from "node:os";
import { join, resolve } from "node:path";
import { createInterface } from "node:readline";
import { after } from "node:test";
import { fileURLToPath, pathToFileURL } from "node:url";
import { chromium } from "playwright-core";
/** @import { TestContext } from "node:test" */
/** @import { Page } from "playwright-core" */

/** @param {string} path From the repository's root. */
export const inRepository = (path) => fileURLToPath(new URL(`../../${path}`, import.meta.url));
export const SAMPLE = inRepository("samples/pump-skid.step");
/** `cargo test --workspace` builds it. */
const HYBREP = process.env.HYBREP ?? resolve(process.env.CARGO_TARGET_DIR ?? inRepository("target"), "debug/hybrep-under-test");

const folder = mkdtempSync(join(tmpdir(), "hybrep-viewer-"));
const browser = await chromium.launch({
  executablePath: process.env.CHROMIUM ?? execFileSync("which", ["chromium"], { encoding: "utf8" }).trim(),
  args: ["--use-angle=swiftshader", "--enable-unsafe-swiftshader"],
});
after(async () => {
  await browser.close();
  rmSync(folder, { recursive: true });
});

/** @param {string} name */
export const scratch = (name) => join(folder, name);

/** @param {string[]} words */
export const hybrep = (...words) => execFileSync(HYBREP, [...words, "--quiet"], { stdio: "pipe" });

/** @type {(input: string, name: string, ...flags: string[]) => string} */
export function convert(input, name, ...flags) {
  hybrep("convert", input, "-o", scratch(name), ...flags);
  return scratch(name);
}

/** @type {(test: TestContext, input: string, ...flags: string[]) => Promise<string>} The address. */
export async function serve(test, input, ...flags) {
  const server = spawn(HYBREP, ["view", input, "--no-open", "--quiet", ...flags], { stdio: ["ignore", "pipe", "inherit"] });
  test.after(() => void server.kill());
  const ended = once(server, "exit").then(() => ["hybrep view ended"]);
  const [line] = await Promise.race([once(createInterface(server.stdout), "line"), ended]);
  assert.match(line, /^http:/);
  return line;
}

/**
 * Opens an address or a file in a browser that has seen neither. The test fails on any error in the
 * console, and on any request to another place.
 * @type {(test: TestContext, place: string) => Promise<Page>}
 */
export async function open(test, place) {
  const context = await browser.newContext({ viewport: { width: 900, height: 480 }, reducedMotion: "reduce", hasTouch: true });
  const page = await context.newPage();
  const address = place.startsWith("http:") ? place : pathToFileURL(place).href;
  /** @type {string[]} */
  const faults = [];
  page.on("console", (it) => (it.type() === "error" || /GL_INVALID|WebGL:/.test(it.text())) && faults.push(it.text()));
  page.on("pageerror", (error) => faults.push(String(error.stack)));
  page.on("request", (it) => /^(blob|data):/.test(it.url()) || it.url().startsWith(address) || faults.push(it.url()));
  test.after(async () => {
    await context.close();
    assert.deepEqual(faults, []);
  });
  await page.goto(address);
  await loaded(page);
  return page;
}

/** @param {Page} page */
export async function loaded(page) {
  await page.waitForSelector("body[aria-busy=false]", { timeout: 120_000 });
  assert.equal(await page.textContent("#message"), "");
}

/** @type {(page: Page, name: string) => Promise<void>} */
export const press = (page, name) => page.getByRole("button", { name, exact: true }).click();

/** @type {(page: Page, across?: number, down?: number) => Promise<[number, number]>} From the picture's middle. */
export async function pixelAt(page, across = 0, down = 0) {
  const box = await page.locator("#picture").boundingBox();
  assert.ok(box);
  return [box.x + box.width / 2 + across, box.y + box.height / 2 + down];
}

/** @type {(page: Page, across?: number, down?: number) => Promise<void>} */
export const click = async (page, across, down) => page.mouse.click(...(await pixelAt(page, across, down)));

/** @type {(page: Page, png: Buffer) => Promise<Buffer>} Four bytes a pixel. The browser decodes it. */
async function pixelsOf(page, png) {
  const decode = async (/** @type {string} */ text) => {
    const image = await createImageBitmap(new Blob([Uint8Array.from(atob(text), (it) => it.charCodeAt(0))]));
    const { width, height } = image;
    const pen = /** @type {OffscreenCanvasRenderingContext2D} */ (new OffscreenCanvas(width, height).getContext("2d"));
    pen.drawImage(image, 0, 0);
    return btoa(Array.from(pen.getImageData(0, 0, width, height).data, (it) => String.fromCharCode(it)).join(""));
  };
  return Buffer.from(await page.evaluate(decode, png.toString("base64")), "base64");
}

/** @type {(page: Page, across?: number, down?: number) => Promise<number[][]>} A row of 12 pixels, as seen. */
export async function coloursAt(page, across, down) {
  const [x, y] = await pixelAt(page, across, down);
  await page.evaluate(() => new Promise(requestAnimationFrame));
  const bytes = await pixelsOf(page, await page.screenshot({ clip: { x: x - 6, y, width: 12, height: 1 } }));
  return Array.from({ length: 12 }, (_, at) => [...bytes.subarray(4 * at, 4 * at + 3)]);
}

/** @type {(page: Page, ...pngs: Buffer[]) => Promise<number>} The share of two pictures that plainly differs. */
export async function unlike(page, ...pngs) {
  const [first, second] = await Promise.all(pngs.map((png) => pixelsOf(page, png)));
  return first.filter((value, at) => Math.abs(value - second[at]) > 40).length / first.length;
}

/** @type {(page: Page) => Promise<Record<string, string>>} The values on the card, by name. */
export async function readings(page) {
  const [names, values] = await Promise.all(["dt", "dd"].map((it) => page.locator(`#inspector ${it}`).allTextContents()));
  return Object.fromEntries(names.map((name, at) => [name, values[at]]));
}

/** @type {(address: string, name: string, camera: object) => Promise<void>} Saves a view with no perspective. */
export async function putView(address, name, camera) {
  const body = JSON.stringify({ name, camera: { ...camera, perspective: false } });
  assert.ok((await fetch(`${address}markup/view-${name}`, { method: "PUT", body })).ok);
}

/** @type {(page: Page, name: string) => Promise<void>} */
export async function goToView(page, name) {
  await page.getByRole("tab", { name: "Notes" }).click();
  await press(page, name);
}
