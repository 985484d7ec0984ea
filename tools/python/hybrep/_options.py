"""The flags of the commands as keyword arguments. `hybrep COMMAND --help` explains each."""

import os
from collections.abc import Iterable, Mapping, Sequence
from typing import Literal, TypeAlias, TypedDict

StrPath: TypeAlias = str | os.PathLike[str]
Format: TypeAlias = Literal[
    "hbr", "hbx", "glb", "step", "stl", "obj", "wrl", "png", "pdf", "html", "vtu", "cgns"
]


class InfoOptions(TypedDict, total=False):
    """A number for a tolerance is a share of the diagonal; a length is text such as "0.1mm"."""

    encoding: str
    units: str
    level: float
    allow_folder: StrPath | Sequence[StrPath]
    sew_tolerance: float | str
    quality: Literal["draft", "standard", "fine", "finest"]
    tolerance: float | str
    angle: float
    classify: Literal["auto", "paper", "exact", "mesh"]
    predict: bool
    precision: float
    threads: int
    timings: bool


class _Writing(InfoOptions, total=False):
    up: Literal["x", "y", "z", "-x", "-y", "-z"]
    schema: Literal["ap203", "ap214", "ap242"]
    prefer: Literal["topology", "geometry"]
    effort: Literal["fast", "default", "best"]
    vrml: Literal[1, 2]
    no_heal: bool
    only: str | Sequence[str]
    size: int | str
    view: str
    background: str


class _Reducing(_Writing, total=False):
    lod: float | Literal["auto"] | Sequence[float]
    max_triangles: int
    rank: Literal["fsc", "volume"]
    per_component: bool
    component: Mapping[str, float]
    keep: str | Sequence[str]
    drop: str | Sequence[str]
    ports: StrPath
    no_detect_ports: bool


class ConvertOptions(_Writing, total=False):
    max_memory: int | str


class SimplifyOptions(_Reducing, total=False):
    report: StrPath


class CheckOptions(InfoOptions, total=False):
    repaired: bool
    mesh: bool
    against: StrPath
    profile: StrPath
    set: Mapping[str, float | Literal["off"]]
    skip: str | Sequence[str]
    only: str | Sequence[str]
    report: StrPath


class BatchOptions(_Reducing, total=False):
    to: Format
    timeout: float | str
    max_memory: int | str
    force: bool


def to_flags(options: Mapping[str, object]) -> list[str]:
    """None and False leave a flag out. Each value is joined to its flag, so it may be any text."""
    flags = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if isinstance(value, bool):
            flags += [flag] * value
        elif value is not None:
            words = _words(value)
            flags += [f"{flag}={word}" for word in ([",".join(words)] if name == "lod" else words)]
    return flags


def _words(value: object) -> list[str]:
    if isinstance(value, str | bytes | os.PathLike):
        return [os.fsdecode(value)]
    if isinstance(value, Mapping):
        return [f"{key}={item}" for key, item in value.items()]
    if isinstance(value, Iterable):
        return [word for item in value for word in _words(item)]
    return [str(value)]
