import os
from pathlib import Path

import pytest

ROOT = Path(__file__).parents[2]
# `cargo test --workspace` builds it.
os.environ.setdefault("HYBREP", str(ROOT / "target/debug/hybrep-under-test"))


@pytest.fixture
def sample():
    return ROOT / "samples/pump-skid.step"


@pytest.fixture
def fixtures():
    return ROOT / "tests/fixtures"


@pytest.fixture
def holed(fixtures, tmp_path):
    """A plate with a face that cannot be read."""
    text = (fixtures / "step/plate.step").read_text()
    (tmp_path / "holed.step").write_text(text.replace("= PLANE(", "= UNHEARD_OF_SURFACE(", 1))
    return tmp_path / "holed.step"
