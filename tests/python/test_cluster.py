"""The driver, on worker processes that talk over loopback."""

import json
import os
import shutil
import signal
import subprocess
import sys
import time
from collections import Counter
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest
from distributed import LocalCluster

import hybrep
from hybrep import cluster

# Stands in for the command on the workers. It notes each conversion that finishes, and the first
# whose arguments match VICTIM kills its worker, before or after the work as WHEN says.
SPY = """#!/bin/bash
strike() {{ [[ "$*" == *"$VICTIM"* ]] && mkdir {notes}/struck 2>/dev/null && kill -KILL $PPID; }}
source {notes}/plot
[[ $WHEN == before ]] && strike "$@" && exit 1
{binary} "$@" && echo "$*" >> {notes}/finished
code=$?
[[ $WHEN == after ]] && strike "$@"
exit $code
"""


class Workers:
    def __init__(self, notes):
        self.notes, spy = notes, notes / "spy"
        spy.write_text(SPY.format(notes=notes, binary=hybrep.find_binary()))
        spy.chmod(0o755)
        self.cluster = LocalCluster(
            n_workers=2,
            threads_per_worker=1,
            host="127.0.0.1",
            dashboard_address="127.0.0.1:0",
            env={"HYBREP": str(spy)},
        )

    def plot(self, victim="", when="never"):
        self.cluster.wait_for_workers(2)
        shutil.rmtree(self.notes / "struck", ignore_errors=True)
        (self.notes / "plot").write_text(f"VICTIM={victim} WHEN={when}")
        (self.notes / "finished").write_text("")
        return self.cluster.scheduler_address

    def finished(self):
        return (self.notes / "finished").read_text().splitlines()

    def was_struck(self):
        return (self.notes / "struck").exists()


@pytest.fixture(scope="module")
def workers(tmp_path_factory):
    workers = Workers(tmp_path_factory.mktemp("notes"))
    with workers.cluster:
        yield workers


@pytest.fixture
def catalogue(fixtures, tmp_path, monkeypatch):
    """Its paths are relative, and the workers are in another folder."""
    monkeypatch.chdir(tmp_path)
    return sorted(shutil.copytree(fixtures / "step", Path("in")).iterdir())


@pytest.mark.parametrize("when", ["before", "after"])
def test_every_file_is_converted_once_though_a_worker_is_killed(workers, catalogue, when):
    address = workers.plot("in/plate.step", when)
    result = cluster.batch("in", "out", scheduler=address, to="stl", angle=20)
    assert workers.was_struck()
    once = Counter(map(str, catalogue))
    assert Counter(line.split()[1] for line in workers.finished()) == once
    log = [json.loads(line) for line in Path(result["log"]).read_text().splitlines()]
    assert Counter(record["input"] for record in log if record["status"] == "converted") == once
    for source in catalogue:
        hybrep.convert(source, "alone.stl", angle=20)
        assert Path("out", source.stem + ".stl").read_bytes() == Path("alone.stl").read_bytes()
    assert not list(Path("out").glob(".*"))
    assert set(result) == set(hybrep.Batched.__annotations__)

    again = cluster.batch("in", "out", scheduler=address, to="stl", angle=20)
    assert again["reused"] == len(workers.finished()) == len(catalogue)


def test_a_conversion_ends_with_its_worker_and_is_done_on_another(workers, sample, tmp_path):
    address = workers.plot()
    with workers.cluster.get_client() as client, ThreadPoolExecutor() as background:
        options = {"to": "stl", "quality": "finest", "scheduler": address}
        running = background.submit(cluster.batch, sample, tmp_path, **options)
        while not list(tmp_path.glob(".cluster-*/0/*")):
            assert not running.done()
            time.sleep(0.005)
        busy = [worker for worker, tasks in client.processing().items() if tasks]
        os.kill(client.run(os.getpid, workers=busy)[busy[0]], signal.SIGKILL)
        assert running.result()["converted"] == 1
    assert len(workers.finished()) == 1


@pytest.mark.parametrize("when", ["before", "after"])
def test_shards_give_the_file_of_a_single_run_though_a_worker_is_killed(
    workers, fixtures, tmp_path, when
):
    source = fixtures / "stored/blocks.hbr"
    address = workers.plot("--shard=2/3", when)
    result = cluster.convert(source, tmp_path / "a.hbr", shards=3, scheduler=address, angle=30)
    hybrep.convert(source, tmp_path / "b.hbr", angle=30)
    assert workers.was_struck()
    assert (tmp_path / "a.hbr").read_bytes() == (tmp_path / "b.hbr").read_bytes()
    assert result["shards"] == len(workers.finished()) == 3
    assert sorted(path.name for path in tmp_path.iterdir()) == ["a.hbr", "b.hbr"]


def test_failures_name_their_cause(workers, holed, tmp_path):
    address, output = workers.plot(), tmp_path / "a.hbr"
    with pytest.raises(hybrep.HybrepError, match=r"cannot open absent\.step"):
        cluster.convert("absent.step", output, scheduler=address)
    with pytest.raises(hybrep.HybrepError, match=r"\.hbr"):
        cluster.convert(holed, tmp_path / "a.glb", scheduler=address)
    with pytest.raises(hybrep.HybrepError, match="angle"):
        cluster.batch(holed, tmp_path / "out", scheduler=address, angle=0)


def test_the_command_starts_a_cluster_of_its_own(catalogue, holed):
    def driver(*words):
        command = [sys.executable, "-m", "hybrep", *map(str, words), "--json"]
        package = {"PYTHONPATH": str(Path(hybrep.__file__).parents[1])}
        return subprocess.run(command, capture_output=True, text=True, env=os.environ | package)

    Path("in/cut.step").write_text("ISO-10303-21;")
    ended = driver("batch", "in", "--out", "out", "--to", "glb", "--quality=draft", "--threads=2")
    result = json.loads(ended.stdout)
    assert (ended.returncode, result["converted"], result["failed"]) == (2, len(catalogue), 1)
    assert "cannot read in/cut.step" in ended.stderr

    ended = driver("convert", holed, "-o", "holed.hbr", "--shards", 2)
    assert (ended.returncode, json.loads(ended.stdout)["shards"]) == (3, 2)
    assert ended.stderr.startswith("lost: face #")
