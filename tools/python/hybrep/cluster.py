"""Spreads files, or the shards of one huge assembly, over a Dask cluster.

It needs the extra `hybrep[cluster]`. Every worker must have this package, and see the inputs, the
outputs and the current folder at the same paths as the caller does.
"""

import json
import os
import subprocess
import sys
import tempfile
import threading
from collections.abc import Iterable, Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import IO, Any, Unpack, cast

try:
    from distributed import Client, Future, LocalCluster, as_completed
except ImportError as error:
    raise ImportError("hybrep.cluster needs Dask: pip install 'hybrep[cluster]'") from error

from hybrep._errors import HybrepError
from hybrep._options import BatchOptions, ConvertOptions, StrPath
from hybrep._process import command_line, failure, run
from hybrep._results import Batched, Merged
from hybrep._tasks import Ending, convert_file, convert_shard

__all__ = ["batch", "convert"]

_LOOPBACK: dict[str, Any] = {
    "protocol": "tcp://",
    "host": "127.0.0.1",
    "dashboard_address": "127.0.0.1:0",
    "scheduler_kwargs": {"dashboard": False},
}


def batch(
    inputs: StrPath | Iterable[StrPath],
    out: StrPath,
    *,
    scheduler: Client | str | None = None,
    progress: bool = False,
    **options: Unpack[BatchOptions],
) -> Batched:
    """`hybrep batch`, with each file's process on a worker of the cluster.

    `scheduler` is a client or an address; by default a cluster is started on this machine. A file
    that fails raises nothing, but is counted and named in the result. `threads` is for each file,
    and 1 by default. With `progress`, each file is named on stderr as it ends.
    """
    paths = [inputs] if isinstance(inputs, str | os.PathLike) else list(inputs)
    threads = options.pop("threads", 1)
    flags = {**options, "out": out, "delegate": True, "quiet": not progress}
    pipe = subprocess.PIPE
    with subprocess.Popen(
        command_line("batch", paths, flags), stdin=pipe, stdout=pipe, stderr=pipe, encoding="utf-8"
    ) as process:
        answers, results, messages = cast(
            tuple[IO[str], ...], (process.stdin, process.stdout, process.stderr)
        )
        told: list[str] = []
        listener = threading.Thread(target=_listen, args=(messages, told, progress))
        listener.start()
        try:
            plan = results.readline()
            if tasks := plan and json.loads(plan)["tasks"]:
                with _connected(scheduler) as client:
                    _answer(client, [[*it, f"--threads={threads}"] for it in tasks], out, answers)
            summary = results.readline()
        except BaseException:
            process.terminate()
            raise
        finally:
            listener.join()
    if not summary:
        raise failure(process.returncode, "".join(told))
    return cast(Batched, json.loads(summary))


def convert(
    source: StrPath,
    output: StrPath,
    *,
    shards: int | None = None,
    scheduler: Client | str | None = None,
    allow_loss: bool = False,
    **options: Unpack[ConvertOptions],
) -> Merged:
    """Converts one assembly to .hbr in shards, and merges them into what a single run would write.

    By default there is a shard for each thread of the cluster. `scheduler` is as for `batch`, and
    `allow_loss` as for `hybrep.convert`.
    """
    target = Path(output).absolute()
    if target.suffix.lower() != ".hbr":
        raise HybrepError(
            f"cannot write {output}: shards make a .hbr file; convert that afterwards"
        )
    if shards is not None and shards < 1:
        raise HybrepError("there must be at least one shard")
    if target.exists() and Path(source).exists() and target.samefile(source):
        raise HybrepError(f"cannot write {output}: it is the input")
    with _scratch(target.parent) as scratch, _connected(scheduler) as client:
        count = shards or sum(client.nthreads().values()) or 1
        futures = [
            client.submit(
                convert_shard,
                os.fspath(source),
                str(scratch / f"{number}.hbr"),
                {**options, "shard": f"{number}/{count}"},
                str(Path.cwd()),
            )
            for number in range(1, count + 1)
        ]
        try:
            files = client.gather(futures)
        finally:
            client.cancel(futures)
        return cast(Merged, run("merge", files, {"output": output}, allow_loss=allow_loss))


def _answer(client: Client, tasks: list[list[str]], out: StrPath, answers: IO[str]) -> None:
    """Runs the tasks, the first ones first, and tells the batch of each as it ends."""
    with _scratch(Path(out).absolute()) as scratch:
        here = str(Path.cwd())
        places: dict[Future[Ending], int] = {
            client.submit(
                convert_file, task, here, str(scratch / str(place)), priority=-place
            ): place
            for place, task in enumerate(tasks)
        }
        try:
            for future in as_completed(places, loop=client.loop):
                line = json.dumps({"task": places.pop(future), **_ending(future)})
                # Dask would make a result that it holds again if its worker died.
                future.release()
                # Unbuffered, so that closing the pipe has nothing left to fail on.
                _write_all(answers.fileno(), f"{line}\n".encode())
        except BrokenPipeError:
            pass  # The batch has stopped, and says why.
        finally:
            client.cancel(list(places))


def _ending(future: "Future[Ending]") -> Ending:
    try:
        return future.result()
    except Exception as error:
        if future.status == "cancelled":
            raise HybrepError(f"the cluster has stopped: {error}") from error
        return Ending(code=None, stdout="", stderr=f"the cluster could not run it: {error}")


def _write_all(descriptor: int, data: bytes) -> None:
    while data:
        data = data[os.write(descriptor, data) :]


def _listen(messages: IO[str], told: list[str], is_echoed: bool) -> None:
    for line in messages:
        told.append(line)
        if is_echoed:
            sys.stderr.write(line)


@contextmanager
def _connected(scheduler: Client | str | None) -> Iterator[Any]:
    """A client that was given stays open."""
    if isinstance(scheduler, Client):
        yield scheduler
    elif scheduler is not None:
        try:
            client = Client(scheduler, set_as_default=False)
        except (OSError, ValueError) as error:
            raise HybrepError(f"cannot reach the scheduler at {scheduler}: {error}") from error
        with client:
            yield client
    else:
        # The work is in other processes, so threads are enough, and a script needs no main guard.
        with (
            LocalCluster(processes=False, **_LOOPBACK) as cluster,
            Client(cluster, set_as_default=False) as client,
        ):
            yield client


@contextmanager
def _scratch(folder: Path) -> Iterator[Path]:
    """A hidden folder that the workers can write in, since they can write the output beside it."""
    try:
        made = tempfile.TemporaryDirectory(
            prefix=".cluster-", dir=folder, ignore_cleanup_errors=True
        )
    except OSError as error:
        raise HybrepError(f"cannot write into {folder}: {error.strerror}") from error
    with made as path:
        Path(path).chmod(folder.stat().st_mode)
        yield Path(path)
