"""What runs on a cluster's workers.

Dask runs a task again when its worker dies, even if the work was done and only the answer lost. So
each task leaves its result in a shared folder, and looks there first.
"""

import subprocess
import tempfile
from collections.abc import Mapping
from pathlib import Path
from typing import TypedDict

from hybrep._process import find_binary, run


class Ending(TypedDict):
    """What `hybrep batch --delegate` is told of a file's process."""

    code: int | None
    stdout: str
    stderr: str


def convert_file(arguments: list[str], folder: str, receipts: str) -> Ending:
    """Runs one file of a batch. `receipts` is a folder for this task alone."""
    Path(receipts).mkdir(exist_ok=True)
    for earlier in Path(receipts).iterdir():
        answer = earlier.read_text(encoding="utf-8", errors="replace")
        if answer.endswith("\n"):
            return Ending(code=0, stdout=answer, stderr="")
    # The process writes the receipt itself, straight after its output, so that no worker can die
    # between the two. It ends by itself when its stdin closes, as it does when the worker dies.
    with (
        tempfile.NamedTemporaryFile(dir=receipts, delete=False) as receipt,
        subprocess.Popen(
            [find_binary(), *arguments],
            stdin=subprocess.PIPE,
            stdout=receipt,
            stderr=subprocess.PIPE,
            cwd=folder,
        ) as process,
    ):
        stderr = process.stderr.read().decode(errors="replace") if process.stderr else ""
        code = process.wait()
    answer = Path(receipt.name).read_text(encoding="utf-8", errors="replace")
    return Ending(code=code, stdout=answer, stderr=stderr)


def convert_shard(source: str, shard: str, options: Mapping[str, object], folder: str) -> str:
    """Returns `shard`, the file's path. It is its own receipt, since it appears only when whole."""
    if not Path(shard).exists():
        run("convert", [source], {**options, "output": shard}, allow_loss=True, folder=folder)
    return shard
