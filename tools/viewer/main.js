// Reads the scene, and builds the page as its records arrive.

import { Paths } from "./markup/paths.js";
import { Store } from "./markup/store.js";
import { counted } from "./measure/numbers.js";
import { showPicture } from "./render/picture.js";
import { Assembly } from "./scene/assembly.js";
import { Mesh } from "./scene/mesh.js";
import { records } from "./scene/source.js";
import { showCheck } from "./ui/check.js";
import { byId, complain } from "./ui/dom.js";
import { FindingsPanel } from "./ui/findings.js";
import { showHeader } from "./ui/header.js";
import { showInspector } from "./ui/inspector.js";
import { Labels } from "./ui/labels.js";
import { showNotes } from "./ui/notes.js";
import { showSliders } from "./ui/sliders.js";
import { showToolbar } from "./ui/toolbar.js";
import { useTools } from "./ui/tools.js";
import { showTree } from "./ui/tree.js";
import { Stage } from "./view/stage.js";
/** @import { SceneRecord, TreeRecord } from "./scene/records.js" */

/** Records that are already there would otherwise keep the page from ever being drawn. */
const MILLISECONDS_AT_A_STRETCH = 100;

/** @type {(tree: TreeRecord, store: Store) => Stage} */
function build(tree, store) {
  const stage = new Stage(new Assembly(tree));
  const [picture, overlay] = /** @type {HTMLCanvasElement[]} */ (["picture", "overlay"].map(byId));
  const labels = new Labels(stage, store, new Paths(stage.assembly));
  showHeader(stage, store);
  showTree(stage);
  showNotes(labels);
  showPicture(stage, picture, overlay);
  showToolbar(stage);
  showSliders(stage);
  showInspector(stage);
  useTools(stage, picture, (pick) => labels.add(pick));
  stage.camera.pose = stage.framing() ?? stage.camera.pose;
  return stage;
}

/**
 * What to do with each record after the tree. A new kind of record gets its case here.
 * @type {(stage: Stage) => (record: SceneRecord) => void}
 */
function receiver(stage) {
  const { shapes, count } = stage.assembly;
  const findings = new FindingsPanel(stage);
  let refined = 0;
  return (record) => {
    switch (record.type) {
      case "mesh":
        shapes[record.shape][record.facts ? "fine" : "coarse"] = new Mesh(record);
        refined += record.facts ? 1 : 0;
        byId("status").textContent = `Refining: ${refined} of ${shapes.length}`;
        byId("progress").style.width = `${(100 * refined) / shapes.length}%`;
        return stage.changed("meshes");
      case "findings":
        return findings.add(record);
      case "check":
        return showCheck(stage, record);
      case "end": {
        const size = `${counted(stage.assembly.tree.parts.length, "part")}, ${counted(count, "instance")}`;
        byId("status").textContent = shapes.length > 0 ? size : "The model has no geometry";
        return stage.changed("camera");
      }
    }
  };
}

async function load() {
  const [scene, store] = [records(), new Store()];
  const { value: tree } = await scene.next();
  if (tree?.type !== "tree") throw new Error("it has no tree");
  const receive = receiver(build(tree, store));
  await store.load().catch((error) => complain("The labels and views could not be read", error));
  let rested = performance.now();
  for await (const record of scene) {
    receive(record);
    if (record.type === "end") return;
    if (performance.now() - rested < MILLISECONDS_AT_A_STRETCH) continue;
    await new Promise((resolve) => setTimeout(resolve));
    rested = performance.now();
  }
  throw new Error("it was cut short");
}

try {
  await load();
} catch (error) {
  byId("status").textContent = "Incomplete";
  complain("The model cannot be shown in full", error);
}
document.body.ariaBusy = "false";
