#!/usr/bin/env python3
"""How many plans survive on a robot that differs from their model: the table of
docs/guides/execution.md. Every budget is in iterations, so the machine's load changes nothing.
Plans are kept in build/benchmark/execution/. The Husky needs KINOBENCH_ROBOTS
(docs/guides/gallery.md)."""

from __future__ import annotations

import argparse
import hashlib
import json
import os
import statistics
import subprocess
import sys
from dataclasses import dataclass
from pathlib import Path
from typing import Any

ROOT = Path(__file__).resolve().parents[2]
ENGINES = ("ode", "bullet", "mujoco")


@dataclass(frozen=True)
class Robot:
    name: str
    problem: str
    planner: str
    iterations: int
    margins: tuple[float, float, float]  # of the controls, the states and the goal
    clearance: float = 0
    drawn: tuple[str, ...] = ()  # parameters; a robot without any is planned on ODE


ROBOTS = (
    Robot("pendulum", "pendulum-swingup", "kinopt", 1_000_000, (0.15, 0.05, 0.5), 0, ("mass",)),
    Robot("acrobot", "acrobot-swingup", "sst", 500_000, (0.06, 0.05, 0.2), 0, ("mass1", "mass2")),
    Robot("car", "car-walls", "kinopt", 300_000, (0.1, 0.1, 0.5), 0.1, ("wheelbase",)),
    Robot("quadrotor", "quadrotor-window", "kinopt", 300_000, (0.15, 0.1, 0.5), 0.1, ("mass",)),
    Robot("rover", "rover-hills", "dirt", 3_000, (0.15, 0, 0.5)),
    Robot("Husky", "examples/gallery/husky.yaml", "dirt", 1_500, (0.1, 0, 0.5), 0.15),
)


def call(program: Path, *words: str) -> dict[str, Any]:
    done = subprocess.run([program, *words, "--json"], cwd=ROOT, capture_output=True, text=True)
    if done.returncode > 1 or done.returncode < 0:
        sys.exit(f"kinobench {' '.join(words)}: {done.stderr.strip() or done.returncode}")
    return dict(json.loads(done.stdout))


def plan(program: Path, robot: Robot, seed: int, with_room: bool) -> Path:
    """The file of a run's plan, which is empty if it found none."""
    words = ["solve", robot.problem, "-p", robot.planner, "--seed", str(seed)]
    if with_room:
        margins = dict(zip(("controls", "states", "goal"), robot.margins, strict=True))
        words += ["--set", f"margins={json.dumps(margins)}"]
        words += ["--set", f"clearance={robot.clearance}"]
    name = hashlib.sha256(repr((words, robot.iterations)).encode()).hexdigest()[:16]
    path = program.parent / "benchmark" / "execution" / f"{robot.name}-{name}.json"
    path.parent.mkdir(parents=True, exist_ok=True)
    if not path.exists():
        call(program, *words, "--iterations", str(robot.iterations), "-o", str(path))
        path.touch()
    return path


def plans(program: Path, robot: Robot, count: int, with_room: bool) -> dict[int, Path]:
    """Those of the first seeds that find one."""
    found: dict[int, Path] = {}
    for seed in range(1, 10 * count + 1):
        path = plan(program, robot, seed, with_room)
        if path.stat().st_size > 0:
            found[seed] = path
        if len(found) == count:
            return found
    sys.exit(f"{robot.planner} found only {len(found)} plans for the {robot.name}")


def mean_cost(paths: dict[int, Path]) -> float:
    return float(statistics.mean(json.loads(path.read_text())["cost"] for path in paths.values()))


def changes(robot: Robot, trials: int) -> dict[str, list[str]]:
    """The true robots, by name."""
    found = {name: ["--engine", name] for name in ENGINES if robot.drawn or name != "ode"}
    if robot.drawn:
        ranges = [word for name in robot.drawn for word in ("--set", f"{name}=+-10%")]
        found["±10% and noise"] = [*ranges, "--noise", "0.02", "--trials", str(trials)]
    return found


def share(program: Path, robot: Robot, paths: dict[int, Path], words: list[str]) -> str:
    results = [
        call(program, "execute", robot.problem, str(path), "--seed", str(seed), *words)
        for seed, path in paths.items()
    ]
    arrived, tried = (sum(each[key] for each in results) for key in ("succeeded", "trials"))
    return f"{100 * arrived / tried:.4g}%"


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("robots", nargs="*", help=", ".join(robot.name for robot in ROBOTS))
    parser.add_argument("--plans", type=int, default=20, help="(%(default)s)")
    parser.add_argument("--trials", type=int, default=25, help="of a plan, if any is random")
    parser.add_argument("--controllers", default="lqr", help="such as lqr,mppi (%(default)s)")
    parser.add_argument("--program", type=Path, default=ROOT / "build/kinobench")
    given = parser.parse_args()
    program, controllers = given.program.resolve(), given.controllers.split(",")

    columns = ["robot", "margins cost", "true robot", "open loop"]
    columns += [*(f"`{name}`" for name in controllers), f"`{controllers[0]}`, no margins"]
    print("|", " | ".join(columns), "|\n" + "|---" * len(columns) + "|")
    for robot in ROBOTS:
        if given.robots and robot.name not in given.robots:
            continue
        if robot.problem.startswith("examples/") and "KINOBENCH_ROBOTS" not in os.environ:
            print(f"skipped the {robot.name}: KINOBENCH_ROBOTS is not set", file=sys.stderr)
            continue
        tight, roomy = (plans(program, robot, given.plans, room) for room in (False, True))
        first = [robot.name, f"{100 * (mean_cost(roomy) / mean_cost(tight) - 1):+.0f}%"]
        tries = [(roomy, name) for name in ("none", *controllers)] + [(tight, controllers[0])]
        for name, words in changes(robot, given.trials).items():
            shares = [share(program, robot, each, [*words, "--controller", c]) for each, c in tries]
            print("|", " | ".join([*first, name, *shares]), "|", flush=True)
            first = ["", ""]


if __name__ == "__main__":
    main()
