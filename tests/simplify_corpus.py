"""Simplifies the corpus's STEP files, and compares each result with the same file at LOD 100.

    python tests/simplify_corpus.py target/release/hybrep CORPUS [--rank volume] [NAME...]

It needs the `cadquery-ocp` package. It prints a row for each file, and the totals. The exit code is
1 if a total misses its goal. NAME picks the files whose names hold it.
"""

import argparse
import json
import multiprocessing
import resource
import subprocess
import sys
import tempfile
from collections import Counter
from concurrent.futures import BrokenExecutor, ProcessPoolExecutor
from dataclasses import dataclass
from pathlib import Path

from OCP.Message import Message
from step_round_trip import STILL_VALID, is_valid, read

MOST_SECONDS = 120
MOST_BYTES = 0.52
MOST_TRIANGLES = 0.45
MOST_BOX_CHANGE = 0.01


@dataclass(frozen=True)
class Export:
    """What one level of one file comes to."""

    sizes: Counter[str]
    open_solids: int
    box: list[float]


def export(hybrep: Path, source: Path, target: Path, flags: list[str]) -> Export:
    def run(*arguments: str | Path) -> str:
        command = [str(it) for it in (hybrep, *arguments, "--json", "--quiet")]
        return subprocess.run(command, check=False, capture_output=True, text=True).stdout

    step = json.loads(run("simplify", source, "-o", target, *flags))
    mesh = json.loads(run("simplify", source, "-o", target.with_suffix(".glb"), *flags))
    # The box is a mesh's, and a standard mesh of a circle can be 1 % short.
    info = json.loads(run("info", target, "--quality", "fine"))
    sizes = Counter(
        bytes=step["bytes"],
        distinct=mesh["counts"]["distinct"]["triangles"],
        placed=mesh["counts"]["placed"]["triangles"],
        features=step["levels"][0]["kept"],
    )
    bounds = info["bounds"] or {"min": [0.0] * 3, "max": [0.0] * 3}
    return Export(sizes, info["open_solids"], bounds["min"] + bounds["max"])


def box_change(before: list[float], after: list[float]) -> float:
    """The most that the two sides across any axis move, as a share of the size along it."""
    moves = [abs(old - new) for old, new in zip(before, after, strict=True)]
    return max(
        (moves[axis] + moves[axis + 3]) / max(before[axis + 3] - before[axis], 1e-3)
        for axis in range(3)
    )


def check(path: Path) -> bool:
    resource.setrlimit(resource.RLIMIT_CPU, (MOST_SECONDS, MOST_SECONDS))
    shape = read(path)
    return shape is not None and is_valid(shape)


def is_valid_file(path: Path) -> bool:
    """In a fork, which may crash or hang."""
    with ProcessPoolExecutor(1, multiprocessing.get_context("fork")) as pool:
        try:
            return pool.submit(check, path).result()
        except BrokenExecutor:
            return False


def main() -> int:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("hybrep", type=Path)
    parser.add_argument("corpus", type=Path)
    parser.add_argument("names", nargs="*", default=[""])
    parser.add_argument("--lod", default="40")
    parser.add_argument("--rank", default="fsc")
    parser.add_argument("--sizes-only", action="store_true", help="skip Open CASCADE's check")
    arguments = parser.parse_args()
    Message.DefaultMessenger_s().ChangePrinters().Clear()
    files = [it for name in ("step", "large") for it in sorted((arguments.corpus / name).iterdir())]
    wholes, rests, tally = Counter[str](), Counter[str](), Counter[str]()
    for source in (it for it in files if any(name in it.name for name in arguments.names)):
        with tempfile.TemporaryDirectory() as folder:
            paths = Path(folder, "whole.step"), Path(folder, "rest.step")
            whole, rest = (
                export(arguments.hybrep, source, path, ["--lod", lod, "--rank", arguments.rank])
                for path, lod in zip(paths, ("100", arguments.lod), strict=True)
            )
            was_valid = not arguments.sizes_only and is_valid_file(paths[0])
            faults = {
                "opened": rest.open_solids > whole.open_solids,
                "box moved": box_change(whole.box, rest.box) > MOST_BOX_CHANGE,
                "no longer valid": was_valid and not is_valid_file(paths[1]),
            }
        wholes.update(whole.sizes)
        rests.update(rest.sizes)
        found = [fault for fault, is_there in faults.items() if is_there]
        tally.update(found + ["were valid"] * was_valid)
        sizes = (f"{key} {rest.sizes[key]}/{size}" for key, size in whole.sizes.items())
        print(source.name, *sizes, *found, sep="\t", flush=True)
    shares = {key: rests[key] / size for key, size in wholes.items()}
    print(*(f"{key}: {share:.1%}" for key, share in shares.items()), dict(tally), sep="\n")
    is_met = (
        shares["bytes"] <= MOST_BYTES
        and max(shares["distinct"], shares["placed"]) <= MOST_TRIANGLES
        and tally["opened"] + tally["box moved"] == 0
        and tally["no longer valid"] <= (1 - STILL_VALID) * tally["were valid"]
    )
    return 0 if is_met else 1


if __name__ == "__main__":
    sys.exit(main())
