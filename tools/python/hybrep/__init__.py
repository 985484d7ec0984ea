"""Turns heavy CAD assemblies into small, watertight, measurable models.

Each function runs the `hybrep` command that this package carries, and returns its JSON. Keyword
arguments are its flags, with underscores for dashes. `hybrep.cluster` spreads work over Dask.
"""

from hybrep._commands import check, convert, info, simplify
from hybrep._errors import GeometryLostError, HybrepError
from hybrep._options import (
    BatchOptions,
    CheckOptions,
    ConvertOptions,
    InfoOptions,
    SimplifyOptions,
)
from hybrep._process import find_binary
from hybrep._results import Batched, Checked, Converted, Info, Merged, Simplified

__all__ = [
    "BatchOptions",
    "Batched",
    "CheckOptions",
    "Checked",
    "ConvertOptions",
    "Converted",
    "GeometryLostError",
    "HybrepError",
    "Info",
    "InfoOptions",
    "Merged",
    "Simplified",
    "SimplifyOptions",
    "check",
    "convert",
    "find_binary",
    "info",
    "simplify",
]
