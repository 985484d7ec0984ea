"""Compares hybrep's counts, sizes and aspect ratios with VTK's, and has cgnscheck read its CGNS.

    pip install vtk gmsh numpy && apt install cgns-convert
    python tests/mesh_quality.py target/release/hybrep /path/to/corpus/mesh

Each file is read by VTK, or by Gmsh if it is Gmsh's, and measured by VTK's mesh quality filter. So
are the .vtu and .cgns files that hybrep makes of it. The exit code is 1 if any figure differs.
"""

import json
import math
import re
import subprocess
import sys
import tempfile
from collections import Counter
from collections.abc import Iterator
from pathlib import Path
from typing import Any

import gmsh
import numpy as np
from vtkmodules.util.numpy_support import numpy_to_vtk, vtk_to_numpy
from vtkmodules.vtkCommonCore import vtkPoints
from vtkmodules.vtkCommonDataModel import (
    VTK_POLYGON,
    vtkCell,
    vtkDataObject,
    vtkDataSet,
    vtkHexahedron,
    vtkPyramid,
    vtkQuad,
    vtkTetra,
    vtkTriangle,
    vtkUnstructuredGrid,
    vtkWedge,
)
from vtkmodules.vtkFiltersVerdict import vtkMeshQuality as Quality
from vtkmodules.vtkIOCGNSReader import vtkCGNSReader
from vtkmodules.vtkIOGeometry import vtkOBJReader, vtkSTLReader
from vtkmodules.vtkIOLegacy import vtkDataSetReader
from vtkmodules.vtkIOXML import vtkXMLGenericDataObjectReader

Figures = dict[str, float]

# VTK reads STL, OBJ and some CGNS coordinates in single precision.
TOLERANCE = 1e-5
# For each kind: VTK's class, its linear and quadratic types, its size and its aspect ratio.
KINDS: dict[str, tuple[Any, list[int], Any, Any]] = {
    "triangle": (vtkTriangle, [5, 22], Quality.TriangleArea, Quality.TriangleAspectRatio),
    "quad": (vtkQuad, [9, 23, 28], Quality.QuadArea, Quality.QuadAspectRatio),
    "tetrahedron": (vtkTetra, [10, 24], Quality.TetVolume, Quality.TetAspectRatio),
    "pyramid": (vtkPyramid, [14, 27], Quality.PyramidVolume, None),
    "prism": (vtkWedge, [13, 26, 32], Quality.WedgeVolume, Quality.WedgeEdgeRatio),
    "hexahedron": (vtkHexahedron, [12, 25, 29], Quality.HexVolume, Quality.HexMaxEdgeRatio),
}
GMSH_KINDS = {(2, 3): 5, (2, 4): 9, (3, 4): 10, (3, 5): 14, (3, 6): 13, (3, 8): 12}
READERS = {".stl": vtkSTLReader, ".obj": vtkOBJReader, ".vtk": vtkDataSetReader}


def read_gmsh(path: Path) -> vtkDataSet:
    gmsh.clear()
    gmsh.open(str(path))
    tags, coordinates, _ = gmsh.model.mesh.getNodes()
    indices = {tag: index for index, tag in enumerate(tags)}
    points, grid = vtkPoints(), vtkUnstructuredGrid()
    points.SetData(numpy_to_vtk(coordinates.reshape(-1, 3), deep=True))
    grid.SetPoints(points)
    for code, _, nodes in zip(*gmsh.model.mesh.getElements(), strict=True):
        _, dimension, _, count, _, corners = gmsh.model.mesh.getElementProperties(code)
        for cell in nodes.reshape(-1, count) if dimension > 1 else []:
            own = [indices[tag] for tag in cell[:corners]]
            grid.InsertNextCell(GMSH_KINDS[dimension, corners], corners, own)
    return grid


def leaves(whole: vtkDataObject) -> Iterator[vtkDataSet]:
    if whole.IsA("vtkMultiBlockDataSet"):
        for index in range(whole.GetNumberOfBlocks()):
            yield from leaves(whole.GetBlock(index))
    else:
        yield whole


def read(path: Path) -> list[vtkDataSet]:
    suffix = path.suffix.lower()
    if suffix == ".msh":
        return [read_gmsh(path)]
    usual = vtkCGNSReader if suffix == ".cgns" else vtkXMLGenericDataObjectReader
    reader = READERS.get(suffix, usual)()
    reader.SetFileName(str(path))
    if suffix == ".cgns":
        reader.UpdateInformation()
        reader.EnableAllBases()
    reader.Update()
    return list(leaves(reader.GetOutputDataObject(0)))


def unpadded(cell: vtkCell) -> vtkCell:
    """The quad that a polygon is, if it only repeats nodes to have more than four."""
    if cell.GetCellType() != VTK_POLYGON:
        return cell
    count = cell.GetNumberOfPoints()
    ring = {cell.GetPointId(at): cell.GetPoints().GetPoint(at) for at in range(count)}
    if len(ring) > 4:
        return cell
    plain = {3: vtkTriangle, 4: vtkQuad}[len(ring)]()
    for corner, point in enumerate(ring.values()):
        plain.GetPoints().SetPoint(corner, point)
    return plain


def edge_ratio(cell: vtkCell) -> float:
    """VTK has no ratio for a pyramid."""
    edges = (cell.GetEdge(index).GetPoints() for index in range(cell.GetNumberOfEdges()))
    lengths = [math.dist(edge.GetPoint(0), edge.GetPoint(1)) for edge in edges]
    return max(lengths) / min(lengths)


def measure(grids: list[vtkDataSet], solids_only: bool) -> Figures:
    counts: Counter[str] = Counter()
    values: dict[str, list[float]] = {"area": [], "volume": [], "aspect_ratio": []}
    polygons: list[float] = []
    for grid in grids:
        for index in range(grid.GetNumberOfCells()):
            given = unpadded(grid.GetCell(index))
            if given.GetCellType() == VTK_POLYGON:
                counts["triangle"] += given.GetNumberOfPoints() - 2
                polygons.append(given.ComputeArea())
            for name, (linear, types, size, ratio) in KINDS.items():
                is_solid = given.GetCellDimension() == 3
                if given.GetCellType() in types and (is_solid or not solids_only):
                    cell = linear()
                    for corner in range(cell.GetNumberOfPoints()):
                        cell.GetPoints().SetPoint(corner, given.GetPoints().GetPoint(corner))
                    counts[name] += 1
                    values["volume" if is_solid else "area"].append(abs(size(cell)))
                    counts["inverted"] += size(cell) < 0
                    values["aspect_ratio"].append((ratio or edge_ratio)(cell))
    figures = summed(values)
    if polygons:
        # There is more than one way to cut a polygon into triangles, so only the area is compared.
        figures |= summed({"area": [math.nan], "aspect_ratio": [math.nan]})
        figures["area sum"] = sum(values["area"] + polygons)
    return dict(counts) | figures


def summed(values: dict[str, Any]) -> Figures:
    summaries: dict[str, Any] = {"least": np.min, "most": np.max, "sum": np.sum}
    present = {name: own for name, own in values.items() if len(own)}
    return {
        f"{name} {word}": float(summary(own))
        for name, own in present.items()
        for word, summary in summaries.items()
    }


def from_fields(grid: vtkDataSet, solids_only: bool) -> Figures:
    """The figures of the fields that hybrep wrote."""
    values = {}
    for name in ["area", "volume", "aspect_ratio"]:
        field = grid.GetCellData().GetArray(name)
        values[name] = vtk_to_numpy(field) if field else np.full(grid.GetNumberOfCells(), np.nan)
    wanted = ~np.isnan(values["volume" if solids_only else "aspect_ratio"])
    return summed({name: own[wanted & ~np.isnan(own)] for name, own in values.items()})


def run(*command: str | Path) -> str:
    return subprocess.run(command, capture_output=True, text=True, check=False).stdout


def differences(route: str, ours: Figures, theirs: Figures, scale: float = 1.0) -> Iterator[str]:
    for key in sorted(ours.keys() | theirs.keys()):
        power = {"area": 2, "volume": 3}.get(key.split()[0], 0)
        own, other = ours.get(key, 0), theirs.get(key, 0) * scale**power
        tolerance = TOLERANCE if " " in key else 0
        if not math.isnan(other) and not math.isclose(own, other, rel_tol=tolerance):
            yield f"{route}: {key} is {own:.8g}, and VTK has {other:.8g}"


def compare(hybrep: str, path: Path, folder: Path) -> Iterator[str]:
    report = json.loads(run(hybrep, "check", path, "--json"))
    cells = report["cells"]
    inverted = {
        "inverted": sum(it["errors"] for it in report["tests"] if it["test"] == "inverted-cell")
    }
    unit = json.loads(run(hybrep, "info", path, "--json"))["units"][0]
    scale = {"mm": 1.0, "m": 1000.0}[unit]
    ours: Figures = cells["kinds"] | inverted
    for it in (it for it in cells["measures"] if it["name"] in ["area", "volume", "aspect_ratio"]):
        figures = {"least": it["least"]["value"], "most": it["most"]["value"], "sum": it["sum"]}
        ours |= {f"{it['name']} {word}": value for word, value in figures.items()}
    vtu, cgns = folder / "out.vtu", folder / "out.cgns"
    for output in [vtu, cgns]:
        output.unlink(missing_ok=True)
        run(hybrep, "convert", path, "-o", output)
    yield from differences("our VTU", ours, measure(read(vtu), False))

    # VTK leaves out the boundary sections of a CGNS zone, so only its solid cells are compared.
    has_solids = "volume sum" in ours
    solid_kinds = ["tetrahedron", "pyramid", "prism", "hexahedron"]
    inner = {kind: n for kind, n in cells["kinds"].items() if (kind in solid_kinds) == has_solids}
    inner |= inverted | from_fields(read(vtu)[0], has_solids)
    yield from differences("our CGNS", inner, measure(read(cgns), has_solids))
    if path.suffix == ".obj":
        # VTK refuses a material with no name.
        geometry = re.sub(rb"(?m)^(usemtl|mtllib).*", b"", path.read_bytes())
        path = folder / "plain.obj"
        path.write_bytes(geometry)
    is_cgns, source = path.suffix == ".cgns", read(path)
    theirs = measure(source, is_cgns and has_solids)
    yield from differences("source", inner if is_cgns else ours, theirs, scale)

    verdict = run("cgnscheck", "-v", cgns)
    if "checking complete" not in verdict or "ERROR" in verdict:
        yield f"cgnscheck refuses our CGNS: {re.findall('ERROR.*', verdict)[:1]}"
    nodes = sum(grid.GetNumberOfPoints() for grid in source)
    # VTK repeats the vertices of an OBJ for their normals.
    if nodes != cells["nodes"] and path.suffix != ".obj":
        yield f"source: there are {cells['nodes']} nodes, and VTK has {nodes}"


def main() -> int:
    hybrep, paths = sys.argv[1], sorted(Path(sys.argv[2]).iterdir())
    gmsh.initialize()
    gmsh.option.setNumber("General.Terminal", 0)
    agreed = 0
    with tempfile.TemporaryDirectory() as folder:
        for path in paths:
            found = list(compare(hybrep, path, Path(folder)))
            agreed += not found
            print("differs" if found else "agrees ", path.name, flush=True)
            print("".join(f"    {line}\n" for line in found), end="")
    print(f"{agreed} of {len(paths)} files agree")
    return int(not paths or agreed < len(paths))


if __name__ == "__main__":
    sys.exit(main())
