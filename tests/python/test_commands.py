import math
import pickle
import re
import shutil
import subprocess

import pytest

import hybrep


def assert_typed(result, typed):
    assert typed.__required_keys__ <= set(result) <= set(typed.__annotations__)


def test_convert_writes_what_the_command_does(sample, tmp_path):
    result = hybrep.convert(sample, tmp_path / "a.glb", tolerance="0.5mm", up="-y", no_heal=False)
    flags = ["--tolerance", "0.5mm", "--up", "-y"]
    subprocess.run([hybrep.find_binary(), "convert", sample, "-o", tmp_path / "b.glb", *flags])
    assert (tmp_path / "a.glb").read_bytes() == (tmp_path / "b.glb").read_bytes()
    assert result["bytes"] == (tmp_path / "a.glb").stat().st_size
    assert_typed(result, hybrep.Converted)


def test_info_measures_a_file_whose_name_looks_like_a_flag(fixtures, tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)
    shutil.copy(fixtures / "step/sphere.step", "--help")
    result = hybrep.info("--help", quality="fine", timings=True)
    assert result["volume"] == pytest.approx(4 / 3 * math.pi * 1000, rel=1e-4)
    assert_typed(result, hybrep.Info)


def test_simplify_takes_lists_and_mappings(fixtures, tmp_path):
    gearbox = fixtures / "featured/gearbox.step"
    result = hybrep.simplify(
        gearbox, tmp_path / "a.hbr", lod=[100, 30], drop=["nut", "-x"], component={"y": 5}
    )
    assert [level["lod"] for level in result["levels"]] == [100, 30]
    unmatched = " ".join(f"{it['place']} {it['cause']}" for it in result["findings"])
    assert all(f'"{pattern}"' in unmatched for pattern in ["nut", "-x", "y"])
    assert_typed(result, hybrep.Simplified)


def test_check_returns_what_it_finds(fixtures):
    plate = fixtures / "step/plate.step"
    assert hybrep.check(plate)["errors"] == 0
    result = hybrep.check(plate, set={"tiny-edge.low.error": 1000})
    assert result["errors"] > 0
    assert_typed(result, hybrep.Checked)


def test_a_failure_is_raised_with_its_cause(tmp_path, sample, monkeypatch):
    with pytest.raises(hybrep.HybrepError, match=r"^cannot open .*absent\.step"):
        hybrep.info(tmp_path / "absent.step")
    with pytest.raises(hybrep.HybrepError, match="--colour"):
        hybrep.info(sample, colour="red")
    monkeypatch.setenv("HYBREP", str(tmp_path / "nowhere"))
    with pytest.raises(hybrep.HybrepError, match="cannot find the program"):
        hybrep.info(sample)


def test_lost_geometry_is_raised_unless_it_is_allowed(holed, tmp_path):
    with pytest.raises(hybrep.GeometryLostError, match=r"^lost: face #") as raised:
        hybrep.convert(holed, tmp_path / "a.stl")
    allowed = hybrep.convert(holed, tmp_path / "a.stl", allow_loss=True)
    assert allowed["findings"][0]["severity"] == "lost"
    assert pickle.loads(pickle.dumps(raised.value)).result == allowed


@pytest.mark.parametrize(
    ("command", "typed", "others"),
    [
        ("info", hybrep.InfoOptions, ""),
        ("convert", hybrep.ConvertOptions, "output shard"),
        ("simplify", hybrep.SimplifyOptions, "output"),
        ("check", hybrep.CheckOptions, ""),
        ("batch", hybrep.BatchOptions, "out jobs"),
    ],
)
def test_the_typed_options_are_the_commands_flags(command, typed, others):
    text = subprocess.check_output([hybrep.find_binary(), command, "--help"], text=True)
    flags = re.findall(r"^  (?:-\w,|   ) --([\w-]+)", text, re.MULTILINE)
    expected = {flag.replace("-", "_") for flag in flags} - {"json", "quiet", "help"}
    assert set(typed.__annotations__) == expected - set(others.split())
