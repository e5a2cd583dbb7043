"""Measures our planners beside OMPL's, in CPU time on one core, and writes the tables of
docs/performance.md. With no PART it runs them all. A part's figures
are kept in build/benchmark/, so parts can be run one at a time. The page is written only from the
standard seeds and sizes."""

from __future__ import annotations

import argparse
import json
import os
import sys
from pathlib import Path

import tables
from parts import GOALS, PARTS, TABLES
from parts.against_ompl import survey
from runs import MissingData, Programs, Setup

ROOT = Path(__file__).resolve().parents[3]
STANDARD = {"seeds": 20, "first_seed": 1, "seconds": 3.0, "nodes": 10_000_000}
LEAST = {"seeds": 1, "first_seed": 1, "seconds": 0.001, "nodes": 1_000_000}


def read_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser("scripts/benchmark", description=__doc__)
    names = [*PARTS, "tables", "planners"]
    parser.add_argument("parts", nargs="*", metavar="PART", help=", ".join(names))
    parser.add_argument("--seeds", type=int, help="runs of each kind (%(default)s)")
    parser.add_argument("--first-seed", type=int, help="(%(default)s)")
    parser.add_argument("--seconds", type=float, help="of a run of SST (%(default)s)")
    parser.add_argument("--nodes", type=int, help="of the largest tree (%(default)s)")
    parser.add_argument("--programs", type=Path, help="their folder (build/tests)")
    parser.set_defaults(**STANDARD, programs=ROOT / "build/tests")
    arguments = parser.parse_args()
    for part in arguments.parts:
        if part not in names:
            parser.error(f"unknown part {part!r}; the parts are {', '.join(names)}")
    for key, least in LEAST.items():
        if not least <= getattr(arguments, key) <= 1e9:
            parser.error(f"--{key.replace('_', '-')} must be from {least} to 1000000000")
    return arguments


def measure(part: str, arguments: argparse.Namespace, folder: Path) -> None:
    def say(text: str) -> None:
        if sys.stderr.isatty():
            print(f"\r\033[K{part}: {text}", end="", file=sys.stderr)

    programs = Programs(arguments.programs.resolve())
    seeds = range(arguments.first_seed, arguments.first_seed + arguments.seeds)
    isas = programs.instruction_sets()
    setup = Setup(programs, seeds, arguments.seconds, arguments.nodes, isas, say)
    if part == "planners":
        print(tables.markdown(survey(setup)))
    else:
        series = {**PARTS[part](setup), "seconds": [arguments.seconds]}
        (folder / f"{part}.json").write_text(json.dumps(series))
    say("done\n")


def main() -> None:
    arguments = read_arguments()
    settings = {key: getattr(arguments, key) for key in STANDARD}
    name = "-".join(map(str, settings.values()))
    folder = arguments.programs.resolve().parent / "benchmark" / name
    folder.mkdir(parents=True, exist_ok=True)
    os.sched_setaffinity(0, {max(os.sched_getaffinity(0))})
    for part in arguments.parts or PARTS:
        try:
            if part != "tables":
                measure(part, arguments, folder)
        except MissingData as missing:
            if arguments.parts:
                raise
            print(f"scripts/benchmark: skipped {part}: {missing}", file=sys.stderr)

    kept = {path.stem: json.loads(path.read_text()) for path in folder.glob("*.json")}
    rendered = tables.render(tables.Results(kept), TABLES, GOALS)
    print(*rendered.values(), sep="\n", end="")
    if settings == STANDARD:
        page = ROOT / "docs/performance.md"
        page.write_text(tables.place(page.read_text("utf-8"), rendered), "utf-8")


if __name__ == "__main__":
    try:
        main()
    except (RuntimeError, OSError) as failure:
        print(f"scripts/benchmark: {failure}", file=sys.stderr)
        sys.exit(3)
    except KeyboardInterrupt:
        sys.exit(130)
