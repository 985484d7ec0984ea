import assert from "node:assert/strict";
import { readFileSync, writeFileSync } from "node:fs";
import { test } from "node:test";
import { SAMPLE, click, coloursAt, convert, goToView, hybrep, inRepository, loaded } from "./support.js";
import { open, pixelAt, press, putView, readings, scratch, serve, unlike } from "./support.js";
/** @import { Page } from "playwright-core" */

// The sample's discharge flange ends at Z = 500, with a bore of 50 mm in a pipe of 60 about (0, -70).
const BORE = { target: [0, -45, 490], yaw: 0, pitch: 50, height: 100 };
// Its deck plate is 12 mm thick, and ends at X = 900.
const DECK = { target: [890, 0, -6], yaw: 0, pitch: 0, height: 60 };
const TOP = { target: [0, -70, 500], yaw: 0, pitch: 90, height: 218 };

/** @type {(colours: number[][]) => number} */
const spread = (colours) => Math.max(...colours.map(([red]) => red)) - Math.min(...colours.map(([red]) => red));

/** @type {(page: Page, text: string) => Promise<void>} */
async function addLabel(page, text) {
  await press(page, "Add a label");
  await click(page);
  await page.keyboard.type(text);
  await page.keyboard.press("Enter");
}

for (const way of ["served", "disk"]) {
  test(`the sample is measured, hidden, cut and labelled: ${way}`, async (context) => {
    const file = convert(SAMPLE, `${way}.hbr`);
    const address = await serve(context, file);
    await putView(address, "bore", BORE);
    await putView(address, "deck", DECK);
    const page = await open(context, way === "served" ? address : convert(file, "disk.html"));

    await goToView(page, "bore");
    await press(page, "Measure");
    await click(page);
    assert.match((await page.textContent("#inspector h3")) ?? "", /^BoreDischarge flange/);
    // 2 π 25 × 90
    assert.deepEqual(await readings(page), { Diameter: "50 mm", Radius: "25 mm", Area: "14,137 mm²" });

    await press(page, "Select");
    const shown = await coloursAt(page);
    await click(page);
    await press(page, "Hide");
    assert.notDeepEqual(await coloursAt(page), shown);
    await click(page);
    assert.notDeepEqual(await page.locator("#inspector h2").allTextContents(), ["Discharge flange"]);
    await page.keyboard.press("Escape");
    await press(page, "Show all");
    assert.deepEqual(await coloursAt(page), shown);

    await goToView(page, "deck");
    assert.ok(spread(await coloursAt(page, -200)) < 3, "a plane is plain");
    await press(page, "Section");
    assert.ok(spread(await coloursAt(page, -200)) > 15, "a cap is hatched");
    assert.ok(spread(await coloursAt(page, 150)) < 3, "there is no cap beside the plate");

    await goToView(page, "bore");
    const saved = way === "served" && page.waitForResponse(/markup\/label-/);
    await addLabel(page, "Ream this bore");
    await saved;
    await page.reload();
    await loaded(page);
    assert.deepEqual(await page.locator(".pin span:visible").allTextContents(), ["Ream this bore"]);

    // Another browser sees it too: from the .hbr file, or from the saved copy of the page.
    if (way === "disk") {
      const [download] = await Promise.all([page.waitForEvent("download"), press(page, "Save page")]);
      await download.saveAs(scratch("copy.html"));
    }
    const other = await open(context, way === "served" ? await serve(context, file) : scratch("copy.html"));
    await other.getByRole("tab", { name: "Notes" }).click();
    assert.match(await other.locator(".items li").first().innerText(), /Ream this bore\s+Discharge flange, face #\d+/);
  });
}

test("distances and angles are exact, and values from a mesh say so", async (context) => {
  /** @param {string} input */
  const fromAbove = async (input) => {
    const address = await serve(context, input);
    await putView(address, "top", TOP);
    await putView(address, "bore", BORE);
    const page = await open(context, address);
    await goToView(page, "top");
    await press(page, "Measure");
    return page;
  };
  // A millimetre is two pixels here.
  const page = await fromAbove(SAMPLE);
  await click(page, -50);
  assert.deepEqual(await readings(page), { Diameter: "50 mm", Radius: "25 mm", Centre: "0, -70, 500", Length: "157.08 mm" });
  await click(page, -110);
  const { "Centre to plane": height, Angle: angle } = await readings(page);
  assert.deepEqual([height, angle], ["75 mm", "Parallel"]);

  const meshed = await fromAbove(convert(SAMPLE, "meshed.hbr", "--classify", "mesh"));
  await goToView(meshed, "bore");
  await click(meshed);
  assert.deepEqual(Object.keys(await readings(meshed)), ["Area"]);
  assert.match((await readings(meshed)).Area, /^mesh1[34],\d{3} mm²$/);
});

test("a part's name is only ever text", async (context) => {
  const name = "</script><img src=x onerror=alert(1)>";
  writeFileSync(scratch("named.step"), readFileSync(SAMPLE, "latin1").replaceAll("'Casing'", `'${name}'`), "latin1");
  for (const place of [await serve(context, scratch("named.step")), convert(scratch("named.step"), "named.html")]) {
    const page = await open(context, place);
    await page.getByRole("searchbox").fill("onerror");
    assert.deepEqual(await page.getByRole("treeitem").allTextContents(), ["Pump skid", "Pump", name]);
    await page.getByRole("treeitem").last().click();
    assert.equal(await page.textContent("#inspector h2"), name);
    assert.equal(await page.locator("img").count(), 0);
  }
});

test("a saved view brings back the level, colours, camera and explosion", async (context) => {
  hybrep("simplify", SAMPLE, "-o", scratch("levels.hbr"), "--lod", "100,20");
  const page = await open(context, convert(scratch("levels.hbr"), "levels.html"));
  const clip = { x: 340, y: 60, width: 540, height: 340 };
  /** @type {Buffer[]} */
  const pictures = [await page.screenshot({ clip })];
  const changed = async () => {
    const picture = await page.screenshot({ clip });
    assert.ok((await unlike(page, picture, pictures[pictures.length - 1])) > 0.01, `step ${pictures.length}`);
    pictures.push(picture);
  };
  await page.getByLabel("Level of detail").selectOption("Detail 20 %");
  await changed();
  await page.getByRole("treeitem", { name: "Motor", exact: true }).click();
  await press(page, "Red");
  await changed();
  await press(page, "Explode");
  await changed();
  const [[x, y], touch] = [await pixelAt(page), await page.context().newCDPSession(page)];
  for (const [type, apart] of /** @type {const} */ ([["touchStart", 30], ["touchMove", 45], ["touchEnd", 0]])) {
    const touchPoints = apart ? [{ x: x - apart, y }, { x: x + apart, y }] : [];
    await touch.send("Input.dispatchTouchEvent", { type, touchPoints });
  }
  await changed();
  await page.getByLabel("Colouring").selectOption("Representation");
  await changed();
  await page.getByLabel("Colouring").selectOption("Model colours");

  await page.getByRole("tab", { name: "Notes" }).click();
  await press(page, "Save view");
  await page.reload();
  await loaded(page);
  await goToView(page, "View 1");
  assert.ok((await unlike(page, await page.screenshot({ clip }), pictures[4])) < 0.001);
});

test("a clash is listed, and coloured on a click", async (context) => {
  const cases = inRepository("tests/fixtures/clash/cases.step");
  assert.throws(() => hybrep("clash", cases, "--clearance", "1", "--report", scratch("clash.html")), { status: 1 });
  for (const place of [scratch("clash.html"), await serve(context, cases, "--clearance", "1")]) {
    const page = await open(context, place);
    const listed = (await page.locator(".finding small").allTextContents()).join();
    for (const verdict of ["Containment", "Interference", "Too close", "Contact"]) assert.ok(listed.includes(verdict));
    await page.locator(".finding", { hasText: "Interference" }).first().click();
    const colours = (await Promise.all([-40, 40].map((across) => coloursAt(page, across, 20)))).flat();
    assert.ok(colours.some(([red, , blue]) => Math.abs(red - blue) > 30), String(colours));
  }
});

test("100,000 instances of 100 parts take few draw calls and few rows", async (context) => {
  const glb = readFileSync(convert(inRepository("tests/fixtures/step/plate.step"), "plate.glb"));
  const size = glb.readUInt32LE(12);
  const gltf = JSON.parse(glb.toString("utf8", 20, 20 + size));
  gltf.buffers[0].uri = `data:application/octet-stream;base64,${glb.toString("base64", 28 + size)}`;
  gltf.meshes = Array.from({ length: 100 }, (_, at) => ({ ...gltf.meshes[0], name: `Part ${at}` }));
  gltf.nodes = Array.from({ length: 100_000 }, (_, at) => {
    return { name: `Plate ${at}`, mesh: at % 100, translation: [(at % 317) / 10, 0, Math.floor(at / 317) / 10] };
  });
  gltf.scenes = [{ nodes: [...gltf.nodes.keys()] }];
  writeFileSync(scratch("many.gltf"), JSON.stringify(gltf));
  const page = await open(context, await serve(context, scratch("many.gltf")));

  const { calls, instances } = await page.evaluate(async () => {
    await new Promise(requestAnimationFrame);
    const sums = { calls: 0, instances: 0 };
    for (const name of /** @type {const} */ (["drawElementsInstanced", "drawArraysInstanced"])) {
      WebGL2RenderingContext.prototype[name] = (/** @type {number[]} */ ...values) => {
        sums.calls += 1;
        sums.instances += values[values.length - 1];
      };
    }
    dispatchEvent(new KeyboardEvent("keydown", { key: "f" }));
    await new Promise(requestAnimationFrame);
    return sums;
  });
  context.diagnostic(`${calls} draw calls`);
  assert.ok(instances >= 100_000 && calls >= 100 && calls < 1000, `${instances} instances in ${calls} calls`);
  assert.ok((await page.getByRole("treeitem").count()) < 30);
  await page.getByRole("searchbox").fill("99999");
  assert.equal(await page.getByRole("treeitem").last().textContent(), "Plate 99999");
});
