"""Gathers the fuzzers' seeds from the fixtures, in the folder that the unit tests have filled.

python fuzz/seeds.py FOLDER
"""

import gzip
import io
import sys
import zipfile
import zlib
from collections.abc import Iterator
from pathlib import Path

ROOT = Path(__file__).resolve().parent.parent
FIXTURES = ROOT / "tests/fixtures"
OTHER_FILE = b"\n--other file--\n"
# Larger seeds are slow. CGNS files are kept all the same, since none is smaller.
MOST_BYTES = 20_000


def unpacked(content: bytes) -> bytes:
    """A mutation of a compressed stream seldom inflates."""
    try:
        return zlib.decompress(content, wbits=zlib.MAX_WBITS | 32)
    except zlib.error:
        return content


def wrapped(content: bytes) -> Iterator[bytes]:
    yield gzip.compress(content, mtime=0)
    for encoding in ("utf-8-sig", "utf-16", "utf-16-be", "utf-32"):
        yield content.decode().encode(encoding)
    for method in (zipfile.ZIP_STORED, zipfile.ZIP_DEFLATED):
        with zipfile.ZipFile(buffer := io.BytesIO(), "w") as archive:
            archive.writestr(zipfile.ZipInfo("model/a.obj"), content, method)
            archive.writestr(zipfile.ZipInfo("model/a.mtl"), b"newmtl red\nKd 1 0 0", method)
        yield buffer.getvalue()


def seeds(folder: Path) -> Iterator[bytes]:
    for path in [*folder.glob("test-*"), *FIXTURES.rglob("*.*"), *(ROOT / "fuzz/seeds").iterdir()]:
        yield unpacked(path.read_bytes())
    for first, other in [
        (FIXTURES / "split/dumbbell.step", FIXTURES / "split/Bar.stp"),
        (ROOT / "samples/bracket/bracket.xml", FIXTURES / "step/sphere.step"),
    ]:
        yield first.read_bytes() + OTHER_FILE + other.read_bytes()
    yield from wrapped((ROOT / "fuzz/seeds/plate.obj").read_bytes().split(OTHER_FILE)[0])
    yield (FIXTURES / "stored/predicted.hbx").read_bytes()


def main() -> None:
    folder = Path(sys.argv[1])
    contents = list(seeds(folder))
    for path in folder.iterdir():
        path.unlink()
    for content in contents:
        if len(content) <= MOST_BYTES or b"CGNSBase_t" in content:
            (folder / f"{zlib.crc32(content):08x}").write_bytes(content)


if __name__ == "__main__":
    main()
