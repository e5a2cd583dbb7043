"""First plans on MotionBenchMaker, against rrt-connect as it was first released."""

from __future__ import annotations

import json
import os
import sqlite3
import statistics
import subprocess
import tempfile
from collections import defaultdict
from contextlib import closing
from pathlib import Path
from typing import Any

from runs import MissingData, Series, Setup, data_folder
from tables import Results, Rows, figure, goal_row

Problem = dict[str, Any]

SOURCE = Path(__file__).resolve().parents[4]
RELEASE = "8cff43b"
OLD, NEW = f"`rrt-connect` at {RELEASE}", "`dd-rrt-connect`"
ROBOTS = {"panda": "Panda", "ur5": "UR5"}
SLICES = 20  # of the problems, on which the two sides take turns
SECONDS = 0.5
OLD_OBSTACLE_KEYS = {"type", "center", "size", "yaw", "radius", "height"}


def call(*command: object, isa: str = "") -> str:
    words = list(map(str, command))
    environment = {**os.environ, "KINOBENCH_ISA": isa}
    done = subprocess.run(words, env=environment, capture_output=True, text=True)
    if done.returncode != 0:
        raise RuntimeError(f"{' '.join(words)}: {(done.stderr or done.stdout).strip()[-2000:]}")
    return done.stdout


def old_program(setup: Setup) -> Path:
    """Built from the history, the first time."""
    folder = setup.programs.folder.parent / "benchmark" / RELEASE
    build, archive = folder / "build", folder / "source.tar"
    program = build / "tests/benchmark_arm"
    if program.exists():
        return program
    setup.say(f"building {RELEASE}")
    (folder / "source").mkdir(parents=True, exist_ok=True)
    try:
        call("git", "-C", SOURCE, "archive", "-o", archive, RELEASE)
    except (RuntimeError, OSError) as failure:
        raise MissingData(f"it needs a clone that has commit {RELEASE}: {failure}") from failure
    call("tar", "-xf", archive, "-C", folder / "source")
    options = ["-DCMAKE_BUILD_TYPE=Release", "-DKINOBENCH_TESTS=ON", "-DKINOBENCH_OMPL=OFF"]
    call("cmake", "-S", folder / "source", "-B", build, *options)
    call("cmake", "--build", build, "--target", "benchmark_arm")
    return program


def shared_problems(setup: Setup, folder: Path) -> list[Problem]:
    """The valid ones with no tilted obstacle, as a database keeps them, which the release can read.
    It has only the default margin, so both sides get that."""
    setup.say("reading the problems")
    program, database = setup.programs.folder.parent / "kinobench", folder / "problems.db"
    call(program, "run", "motion-bench-maker", "--iterations", 1, "-o", database)
    with closing(sqlite3.connect(database)) as connection:
        rows = connection.execute("select definition from problems").fetchall()
    problems = sorted((json.loads(text) for (text,) in rows), key=lambda problem: problem["name"])
    for problem in problems:
        del problem["arm"]["margin"]
    return [
        problem
        for problem in problems
        if all(obstacle.keys() <= OLD_OBSTACLE_KEYS for obstacle in problem["world"]["obstacles"])
    ]


def measure(setup: Setup) -> Series:
    data_folder(
        "MOTION_BENCH_MAKER", "MotionBenchMaker's robots, as docs/reference/moveit.md has it"
    )
    sides = {
        OLD: (old_program(setup), "rrt-connect"),
        NEW: (setup.programs.folder / "benchmark_arm", "dd-rrt-connect"),
    }
    series: Series = defaultdict(list, seeds=[len(setup.seeds)])
    with tempfile.TemporaryDirectory() as folder:
        problems, path = shared_problems(setup, Path(folder)), Path(folder, "suite.json")
        suite = {"runs": len(setup.seeds), "seed": setup.seeds[0], "budget": {"time": SECONDS}}
        for first in range(min(SLICES, len(problems))):
            setup.say(f"slice {first + 1} of {SLICES}")
            for side, (program, planner) in sides.items():
                chosen = {"problems": problems[first::SLICES], "planners": [planner]}
                path.write_text(json.dumps(suite | chosen))
                for line in call(program, path, isa=setup.isa).splitlines()[1:]:
                    name, _, solved, invalid, milliseconds, *_ = line.split()
                    if invalid != "0":
                        raise RuntimeError(f"{side} fails the checker on {name}")
                    key = f"{name.split('-')[0]} {side}"
                    series[key].append(1e3 * float(milliseconds))
                    series[f"{key} unsolved"].append(len(setup.seeds) - int(solved))
    return series


def arms(r: Results) -> Rows:
    rows = [
        ["robot", "planner", "problems", "seeds", "runs unsolved", "median µs", "95th percentile"]
    ]
    for robot, title in ROBOTS.items():
        for side in (OLD, NEW):
            times = sorted(r.parts["arms"][f"{robot} {side}"])
            unsolved = sum(r.parts["arms"][f"{robot} {side} unsolved"])
            rows.append(
                [title, side, str(len(times)), str(r.median("arms", "seeds")), f"{unsolved:g}"]
            )
            rows[-1] += [figure(statistics.median(times)), figure(times[int(0.95 * len(times))])]
    return rows


def goals(r: Results) -> Rows:
    ratios = {
        title: r.median("arms", f"{robot} {OLD}") / r.median("arms", f"{robot} {NEW}")
        for robot, title in ROBOTS.items()
    }
    return [goal_row(f"MotionBenchMaker: first plan before {OLD}", ratios, 10, 4, "×")]


PARTS = {"arms": measure}
TABLES = [arms]
GOALS = [goals]
