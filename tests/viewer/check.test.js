import assert from "node:assert/strict";
import { copyFileSync, readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { coloursAt, hybrep, inRepository, open, press, scratch, unlike } from "./support.js";
/** @import { Page } from "playwright-core" */

/** @type {(input: string, ...flags: string[]) => string} The page of a check that finds errors. */
function report(input, ...flags) {
  assert.throws(() => hybrep("check", input, "--report", `${input}.html`, ...flags), { status: 1 });
  return `${input}.html`;
}

/** @type {(page: Page, name: string) => Promise<import("playwright-core").Locator>} */
async function unfold(page, name) {
  const section = page.getByRole("region", { name, exact: true });
  await section.locator(".test").click();
  return section;
}

/** @type {(page: Page) => Promise<boolean>} Whether the middle of the picture has the colour of an error. */
const isRedAhead = async (page) => (await coloursAt(page)).some(([red, green]) => red > green + 50);

/**
 * A block of unit cubes as a VTK file. Its last layer is 3 thick, and its second cell is inside out.
 * @type {(name: string, size: number) => string}
 */
function block(name, size) {
  const row = size + 1;
  /** @type {(count: number) => number[][]} */
  const grid = (count) => Array.from({ length: count ** 3 }, (_, at) => [1, count, count ** 2].map((it) => Math.floor(at / it) % count));
  const nodes = grid(row).map(([x, y, z]) => `${x} ${y} ${z === size ? z + 2 : z}`);
  const cells = grid(size).map(([x, y, z], at) => {
    const base = [0, 1, row + 1, row].map((step) => x + row * (y + row * z) + step);
    const top = base.map((node) => node + row ** 2);
    return [8, ...(at === 1 ? [...top, ...base] : [...base, ...top])].join(" ");
  });
  const head = ["# vtk DataFile Version 3.0", "Block", "ASCII", "DATASET UNSTRUCTURED_GRID", `POINTS ${nodes.length} double`];
  const types = [`CELL_TYPES ${cells.length}`, ...cells.map(() => "12"), ""];
  writeFileSync(scratch(name), [head, nodes, `CELLS ${cells.length} ${9 * cells.length}`, cells, types].flat().join("\n"));
  return scratch(name);
}

test("a planted gap is listed, zoomed to, and judged anew", async (context) => {
  const plate = readFileSync(inRepository("tests/fixtures/step/plate.step"), "utf8");
  writeFileSync(scratch("gap.step"), plate.replace("#23 = CARTESIAN_POINT('',(0.,", "#23 = CARTESIAN_POINT('',(-0.3,"));
  const page = await open(context, report(scratch("gap.step")));
  assert.equal(await page.textContent("#verdict"), "7 errors, 0 warnings");
  const gaps = await unfold(page, "vertex-edge-end");
  assert.match(await gaps.locator(".finding").innerText(), /^vertex #22 \(edge #\d+\)\s+0\.3 mm, over 0\.05$/);
  assert.match(await gaps.innerText(), /only the 1 value that was past/);

  assert.ok(!(await isRedAhead(page)));
  await gaps.locator(".finding").click();
  assert.ok(await isRedAhead(page));
  await page.keyboard.press("Escape");
  assert.equal(await gaps.locator(".finding").getAttribute("aria-pressed"), "false");

  await gaps.getByRole("slider", { name: "Error over" }).press("End");
  assert.equal(await page.textContent("#verdict"), "6 errors, 1 warning");
  assert.ok(await page.isVisible("#flags"));
  await gaps.getByRole("textbox", { name: "Warning over" }).fill("0.4");
  assert.equal(await gaps.locator(".finding").count(), 0);
  assert.ok(!(await isRedAhead(page)));
  // The page cannot know what else is past a stricter threshold.
  await gaps.getByRole("textbox", { name: "Warning over" }).fill("0.001");
  assert.equal(await page.textContent("#verdict"), "≥ 6 errors, 1 warning");
  await press(page, "Reset");
  assert.equal(await page.textContent("#verdict"), "7 errors, 0 warnings");
});

test("faces are coloured for as long as they are past a threshold", async (context) => {
  copyFileSync(inRepository("tests/fixtures/step/hollow-cube.step"), scratch("cube.step"));
  const page = await open(context, report(scratch("cube.step"), "--set", "sliver-face.low.error=1000"));
  /** Well off the middle, where a spot might be. */
  const isRed = async () => (await coloursAt(page, 40, 50)).every(([red, green]) => red > green + 50);
  assert.ok(await isRed());
  await (await unfold(page, "sliver-face")).getByRole("textbox", { name: "Error under" }).fill("");
  assert.equal(await page.textContent("#verdict"), "0 errors, 0 warnings");
  assert.ok(!(await isRed()));
});

test("cells are shown in three ways, and recounted as the command counts them", async (context) => {
  const input = block("block.vtk", 4);
  const page = await open(context, report(input));
  const picture = () => page.locator("#picture").screenshot();
  const pictures = [];
  for (const mode of ["Outline", "All cells", "Outer shell"]) {
    await press(page, mode);
    pictures.push(await picture());
  }
  for (const at of [0, 1, 2]) assert.ok((await unlike(page, pictures[at], pictures[(at + 1) % 3])) > 0.005);

  const volumes = await unfold(page, "cell-volume");
  await volumes.getByRole("textbox", { name: "Warning over" }).fill("2");
  assert.equal(await page.textContent("#verdict"), "1 error, 16 warnings");
  assert.equal(await volumes.locator(".finding").count(), 16);
  assert.ok((await unlike(page, pictures[2], await picture())) > 0.01);
  const flags = (await page.innerText("#flags")).split(" ");
  assert.throws(() => hybrep("check", input, ...flags), (error) => /1 error, 16 warnings/.test(Object(error).stdout));

  const inverted = await unfold(page, "inverted-cell");
  assert.ok(!(await isRedAhead(page)));
  await inverted.locator(".finding").click();
  assert.ok(await isRedAhead(page));
});

test("a large mesh is thinned, but keeps its worst cells and its proportions", async (context) => {
  const page = await open(context, report(block("large.vtk", 62)));
  assert.match(await page.innerText("#cells"), /has (199|200),\d+ of 238,328 cells: the outer shell/);
  assert.equal(await (await unfold(page, "inverted-cell")).locator(".finding").count(), 1);
  const volumes = await unfold(page, "cell-volume");
  await volumes.getByRole("textbox", { name: "Warning under" }).fill("2");
  assert.equal(await volumes.locator(".test .warning").textContent(), `≈ ${(61 * 62 ** 2).toLocaleString("en-US")}`);
});
