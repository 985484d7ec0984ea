"""Compares `hybrep clash` with Open CASCADE's distances and common volumes, pair by pair.

    python tests/clash_corpus.py target/release/hybrep CLEARANCE FILE...

It prints each pair on which the two disagree, and exits with 1 if there is one.
"""

import json
import subprocess
import sys
from collections.abc import Iterator
from itertools import combinations
from math import dist
from typing import Any

from OCP.Bnd import Bnd_Box
from OCP.BRepAlgoAPI import BRepAlgoAPI_Common
from OCP.BRepBndLib import BRepBndLib
from OCP.BRepExtrema import BRepExtrema_DistShapeShape
from OCP.BRepGProp import BRepGProp
from OCP.gp import gp_Pnt
from OCP.GProp import GProp_GProps
from OCP.Message import Message
from OCP.STEPControl import STEPControl_Reader
from OCP.TopAbs import TopAbs_COMPOUND
from OCP.TopoDS import TopoDS_Iterator, TopoDS_Shape

CONTACT = 1e-3
"""In mm, as hybrep's default."""


def leaves(shape: TopoDS_Shape) -> Iterator[TopoDS_Shape]:
    if shape.ShapeType() != TopAbs_COMPOUND:
        yield shape
        return
    children = TopoDS_Iterator(shape)
    while children.More():
        yield from leaves(children.Value())
        children.Next()


def box_of(shape: TopoDS_Shape) -> Bnd_Box:
    box = Bnd_Box()
    BRepBndLib.Add_s(shape, box)
    return box


def judge(first: TopoDS_Shape, second: TopoDS_Shape, clearance: float) -> tuple[str, float]:
    distance = BRepExtrema_DistShapeShape(first, second).Value()
    if distance > CONTACT:
        return "near" if distance < clearance - CONTACT else "clear", distance
    common, volume, area = BRepAlgoAPI_Common(first, second).Shape(), GProp_GProps(), GProp_GProps()
    BRepGProp.VolumeProperties_s(common, volume)
    BRepGProp.SurfaceProperties_s(common, area)
    # A film has two sides.
    is_thick = volume.Mass() > CONTACT * area.Mass() / 2
    return "interference" if is_thick else "contact", 0


def centres(hybrep: str, path: str) -> list[tuple[float, ...] | None]:
    """The middle of each instance's own box, by which it is matched with a shape."""
    info = run(hybrep, "info", path)
    found: list[tuple[float, ...] | None] = []
    for node in info["tree"]:
        bounds = info["parts"][node["part"]]["bounds"]
        point = bounds and [(low + high) / 2 for low, high in zip(*bounds.values(), strict=True)]
        while point and node:
            if m := node.get("placement"):
                point = [
                    sum(m[4 * k + row] * c for k, c in enumerate([*point, 1])) for row in range(3)
                ]
            node = node["parent"] is not None and info["tree"][node["parent"]]
        found.append(tuple(point) if point else None)
    return found


def centre_of(shape: TopoDS_Shape) -> tuple[float, ...]:
    box = Bnd_Box()
    BRepBndLib.AddOptimal_s(shape.Located(type(shape.Location())()), box)
    middle = gp_Pnt(box.CornerMin().XYZ().Added(box.CornerMax().XYZ()).Divided(2))
    return tuple(middle.Transformed(shape.Location().Transformation()).Coord())


def run(*command: str) -> dict[str, Any]:
    output = subprocess.run([*command, "--json"], capture_output=True, check=False).stdout
    return dict(json.loads(output))


def compare(hybrep: str, clearance: float, path: str) -> int:
    """For an assembly whose parts have one body each."""
    reader = STEPControl_Reader()
    reader.ReadFile(path)
    reader.TransferRoots()
    shapes = list(leaves(reader.OneShape()))
    free = {index: centre for index, centre in enumerate(centres(hybrep, path)) if centre}
    if len(free) != len(shapes):
        print(f"{path}: passed over, since some part has several bodies")
        return 0
    indices = []
    for centre in map(centre_of, shapes):
        indices.append(min((round(dist(at, centre), 3), index) for index, at in free.items())[1])
        del free[indices[-1]]
    pairs = run(hybrep, "clash", path, "--clearance", str(clearance))["pairs"]
    ours = {frozenset(side["index"] for side in pair["sides"]): pair for pair in pairs}
    boxes, judged, wrong, worst = list(map(box_of, shapes)), 0, 0, 0.0
    for a, b in combinations(range(len(shapes)), 2):
        key = frozenset((indices[a], indices[b]))
        if key not in ours and boxes[a].Distance(boxes[b]) > clearance + CONTACT:
            continue
        verdict, distance = judge(shapes[a], shapes[b], clearance)
        own = ours.get(key, {"verdict": "clear", "distance": distance})
        judged, error = judged + 1, abs(own["distance"] - distance)
        if own["verdict"].replace("containment", "interference") != verdict or error > CONTACT:
            wrong += 1
            print(f"  {sorted(key)}: {verdict} {distance:.6g}, but hybrep has {own}", flush=True)
        else:
            worst = max(worst, error)
    print(f"{path}: {judged - wrong} of {judged} pairs agree, distances within {worst:.1e} mm")
    return wrong


if __name__ == "__main__":
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    sys.exit(sum(compare(sys.argv[1], float(sys.argv[2]), path) for path in sys.argv[3:]) > 0)
