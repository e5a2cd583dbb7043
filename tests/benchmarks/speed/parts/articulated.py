"""URDF robots in the lanes, against ODE."""

from __future__ import annotations

import json
import statistics
import tempfile
from collections import defaultdict
from functools import partial
from pathlib import Path

from runs import Series, Setup, data_folder
from tables import Results, Rows, figure, goal_row

Problem = dict[str, object]

EXAMPLES = Path(__file__).resolve().parents[4] / "examples"
WORLDS = ["with no world", "by an obstacle"]

# In N m. The file allows 300 on each joint, at which nearly every edge ends in its first step.
KUKA_TORQUES = [10, 60, 10, 20, 1, 1, 0.5]


def cart_pole() -> Problem:
    return {"use": str(EXAMPLES / "urdf/cart-pole.yaml")}


def kuka() -> Problem:
    """The gallery's, with torques in place of its servos."""
    data_folder("KINOBENCH_ROBOTS", "the gallery's robots")
    controls = {
        f"lbr_iiwa_joint_{joint}": {"drive": "torque", "max_torque": torque, "max_speed": 10}
        for joint, torque in enumerate(KUKA_TORQUES, 1)
    }
    robot = {"controls": controls, "self_collision": False}
    return {"use": str(EXAMPLES / "gallery/kuka.yaml"), "robot": robot}


ROBOTS = {"cart-pole": cart_pole, "kuka": kuka}


def measure(robot: str, setup: Setup) -> Series:
    series: Series = defaultdict(list)
    given = ROBOTS[robot]()
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "problem.json")
        for seed in setup.each_seed():
            for world, problem in zip(WORLDS, [{**given, "world": None}, given], strict=True):
                path.write_text(json.dumps(problem))
                command = ["benchmark_articulated", str(path), str(seed)]
                for engine, rate in setup.programs.perform(command, setup.isa).end.items():
                    series[f"{world} {engine}"].append(rate)
    return series


def speedups(r: Results, robot: str, side: str = "analytic") -> dict[str, float]:
    def median(world: str) -> float:
        lanes, ode = (r.parts[robot][f"{world} {engine}"] for engine in (side, "ode"))
        return statistics.median(a / b for a, b in zip(lanes, ode, strict=True))

    return {world: median(world) for world in WORLDS}


def articulated(r: Results) -> Rows:
    rows = [["thousand steps a second", "`ode`", "`analytic`", "the same with `batch: 64`"]]
    for robot in ROBOTS:
        for world in WORLDS:
            rows.append([f"{robot}, {world}", figure(r.median(robot, f"{world} ode") / 1e3)])
            for side in ("analytic", "wide"):
                rate, ratio = r.median(robot, f"{world} {side}"), speedups(r, robot, side)[world]
                rows[-1].append(f"{figure(rate / 1e3)} ({figure(ratio, '×')})")
    return rows


def cart_pole_goal(r: Results) -> Rows:
    title = "a URDF cart-pole's steps a second in the lanes, against ODE"
    return [goal_row(title, speedups(r, "cart-pole"), 50, 20, "×")]


def kuka_goal(r: Results) -> Rows:
    return [goal_row("the same for the KUKA under torque", speedups(r, "kuka"), 20, 8, "×")]


PARTS = {robot: partial(measure, robot) for robot in ROBOTS}
TABLES = [articulated]
GOALS = [cart_pole_goal, kuka_goal]
