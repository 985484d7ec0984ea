"""The commands' JSON, which docs/cli.md explains. Later versions may add fields."""

from typing import Any, Literal, NotRequired, TypeAlias, TypedDict

Json: TypeAlias = dict[str, Any]


class Finding(TypedDict):
    severity: Literal["warning", "lost"]
    place: str
    cause: str


class Timing(TypedDict):
    name: str
    seconds: float
    items: int
    unit: str


class Members(TypedDict):
    solids: int
    sheets: int
    faces: int
    edges: int
    vertices: int
    triangles: int


class Counts(TypedDict):
    parts: int
    instances: int
    distinct: Members
    placed: Members


class Bounds(TypedDict):
    min: list[float]
    max: list[float]


class _Reported(TypedDict):
    findings: list[Finding]
    timings: NotRequired[list[Timing]]


class Converted(_Reported):
    input: str
    output: str
    bytes: int
    counts: Counts


class Simplified(Converted):
    before: Counts
    rank: Literal["fsc", "volume"]
    levels: list[Json]
    ports: list[Json]
    features: list[Json]
    budget: NotRequired[Json]
    curve: NotRequired[list[Json]]


class Info(_Reported):
    """Lengths are in millimetres."""

    input: str
    format: str
    exporter: str
    units: list[str]
    counts: Counts
    kinds: Json
    bounds: Bounds | None
    area: float
    volume: float
    closed: bool
    open_solids: int
    open_sheets: int
    passed_over: dict[str, int]
    parts: list[Json]
    tree: list[Json]
    blocks: list[Json]
    levels: list[Json]
    cells: NotRequired[Json]


class Checked(_Reported):
    input: str
    repaired: bool
    errors: int
    warnings: int
    tests: list[Json]
    defects: list[Json]
    cells: NotRequired[Json]


class Merged(_Reported):
    shards: int
    output: str
    bytes: int


class Record(TypedDict):
    """One file of a batch, as its log has it."""

    input: str
    output: str | None
    thumbnail: str | None
    status: Literal["converted", "incomplete", "failed", "skipped"]
    error: str | None
    input_bytes: int
    bytes: int | None
    seconds: float | None
    counts: Counts | None
    findings: list[Finding]


class Batched(TypedDict):
    log: str
    index: str
    converted: int
    incomplete: int
    failed: int
    skipped: int
    reused: int
    input_bytes: int
    bytes: int
    files: list[Record]
