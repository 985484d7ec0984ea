"""The cluster driver as a command. Any other flag is passed on as --name or --name=value."""

import argparse
import json
import sys
from typing import Any

from hybrep._errors import GeometryLostError, HybrepError
from hybrep._process import GEOMETRY_LOST

REFUSED = 2
EXAMPLES = """examples:
  python -m hybrep batch catalogue --out light --to=glb --quality=fine
  python -m hybrep convert plant.step -o plant.hbr --shards 8 --scheduler tcp://head:8786"""


def parse(words: list[str] | None) -> tuple[argparse.Namespace, dict[str, Any]]:
    parser = argparse.ArgumentParser(
        prog="python -m hybrep",
        description=__doc__,
        epilog=EXAMPLES,
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    commands = parser.add_subparsers(dest="command", required=True)
    batch = commands.add_parser("batch", help="spread the files of a batch", allow_abbrev=False)
    batch.add_argument("inputs", nargs="+")
    batch.add_argument("--out", "-o", required=True, metavar="DIR")
    batch.add_argument("--to", metavar="FORMAT", default="hbr")
    convert = commands.add_parser("convert", help="spread one assembly", allow_abbrev=False)
    convert.add_argument("input")
    convert.add_argument("--output", "-o", required=True, metavar="OUT.hbr")
    convert.add_argument("--shards", type=int, help="default: one for each thread of the cluster")
    for command in (batch, convert):
        command.add_argument("--scheduler", metavar="ADDRESS", help="default: a local cluster")
        command.add_argument("--json", action="store_true", help="print the result on stdout")
        command.add_argument("--quiet", "-q", action="store_true")
    arguments, others = parser.parse_known_args(words)
    options: dict[str, Any] = {}
    for word in others:
        if not word.startswith("--"):
            parser.error(f"write the flag before {word} as --name={word}")
        name, has_value, value = word[2:].partition("=")
        name = name.replace("-", "_")
        options[name] = [*options.get(name, []), value] if has_value else True
    # What was given once is no list.
    for name, value in options.items():
        options[name] = value[0] if isinstance(value, list) and len(value) == 1 else value
    return arguments, options


def main(words: list[str] | None = None) -> int:
    arguments, options = parse(words)
    options["scheduler"] = arguments.scheduler
    result: object
    try:
        # Only now, so that the help needs no Dask.
        from hybrep import cluster

        if arguments.command == "batch":
            options.update(to=arguments.to, progress=not arguments.quiet)
            result = batched = cluster.batch(arguments.inputs, arguments.out, **options)
            code = REFUSED if batched["failed"] else GEOMETRY_LOST if batched["incomplete"] else 0
        else:
            options.update(shards=arguments.shards)
            result, code = cluster.convert(arguments.input, arguments.output, **options), 0
    except GeometryLostError as loss:
        print(loss, file=sys.stderr)
        result, code = loss.result, GEOMETRY_LOST
    except (HybrepError, ImportError) as error:
        print(f"error: {error}", file=sys.stderr)
        return REFUSED
    if arguments.json:
        print(json.dumps(result))
    return code


if __name__ == "__main__":
    sys.exit(main())
