"""The commands that work on one model. All raise `HybrepError` if they cannot."""

from typing import Unpack, cast

from hybrep._options import CheckOptions, ConvertOptions, InfoOptions, SimplifyOptions, StrPath
from hybrep._process import run
from hybrep._results import Checked, Converted, Info, Simplified


def convert(
    source: StrPath, output: StrPath, *, allow_loss: bool = False, **options: Unpack[ConvertOptions]
) -> Converted:
    """Writes a model in the format that the extension of `output` names.

    If a face cannot be read or meshed, the rest is written and `GeometryLostError` is raised,
    unless `allow_loss` is set. Either way the result's findings name it.
    """
    result = run("convert", [source], {**options, "output": output}, allow_loss=allow_loss)
    return cast(Converted, result)


def simplify(
    source: StrPath,
    output: StrPath,
    *,
    allow_loss: bool = False,
    **options: Unpack[SimplifyOptions],
) -> Simplified:
    """Removes the least important features and parts, and writes the rest as `convert` does."""
    result = run("simplify", [source], {**options, "output": output}, allow_loss=allow_loss)
    return cast(Simplified, result)


def info(source: StrPath, *, allow_loss: bool = False, **options: Unpack[InfoOptions]) -> Info:
    """A model's tree, counts, bounds, area and volume. Losses are treated as by `convert`."""
    return cast(Info, run("info", [source], options, allow_loss=allow_loss))


def check(source: StrPath, **options: Unpack[CheckOptions]) -> Checked:
    """Finds the errors of a model or an analysis mesh. What it finds is returned, not raised."""
    return cast(Checked, run("check", [source], options, allow_loss=True))
