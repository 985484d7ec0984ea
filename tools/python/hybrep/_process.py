"""Finds the command, runs it, and makes a result or an exception of how it ends."""

import functools
import json
import os
import shutil
import subprocess
from collections.abc import Iterable, Mapping
from importlib import metadata
from pathlib import Path

from hybrep._errors import GeometryLostError, HybrepError
from hybrep._options import StrPath, to_flags
from hybrep._results import Json

GEOMETRY_LOST = 3


def find_binary() -> Path:
    """The program that `HYBREP` names, else the one in this package, else the one on the PATH."""
    named = os.environ.get("HYBREP")
    found = shutil.which(named) if named else _packaged_binary() or shutil.which("hybrep")
    if not found:
        raise HybrepError(f"cannot find the program {named or 'hybrep'}; set HYBREP to its path")
    return Path(found).absolute()


@functools.cache
def _packaged_binary() -> str | None:
    try:
        files = metadata.files("hybrep") or []
    except metadata.PackageNotFoundError:
        return None
    paths = (str(file.locate()) for file in files if file.name in ("hybrep", "hybrep.exe"))
    return next((os.path.normpath(path) for path in paths if Path(path).is_file()), None)


def command_line(
    command: str, paths: Iterable[StrPath], options: Mapping[str, object]
) -> list[str]:
    """The paths come after `--`, so that none passes for a flag."""
    words = [command, "--json", *to_flags(options), "--", *(os.fspath(path) for path in paths)]
    return [str(find_binary()), *words]


def run(
    command: str,
    paths: Iterable[StrPath],
    options: Mapping[str, object],
    *,
    allow_loss: bool,
    folder: str | None = None,
) -> Json:
    """Relative paths start from `folder`."""
    ended = subprocess.run(
        command_line(command, paths, {**options, "quiet": True}),
        stdin=subprocess.DEVNULL,
        capture_output=True,
        encoding="utf-8",
        errors="replace",
        cwd=folder,
        check=False,
    )
    if ended.returncode not in (0, 1, GEOMETRY_LOST) or not ended.stdout:
        raise failure(ended.returncode, ended.stderr)
    result: Json = json.loads(ended.stdout)
    if ended.returncode == GEOMETRY_LOST and not allow_loss:
        first, *others = ended.stderr.splitlines()
        raise GeometryLostError(first + (f", and {len(others)} more" if others else ""), result)
    return result


def failure(code: int, stderr: str) -> HybrepError:
    _, marker, cause = ("\n" + stderr).rpartition("\nerror: ")
    if marker:
        return HybrepError(cause.split("\n\nUsage:")[0].split("\n\nFor more")[0].strip())
    how = f"signal {-code}" if code < 0 else f"exit code {code}"
    return HybrepError(f"hybrep ended with {how}. {stderr}".strip())
