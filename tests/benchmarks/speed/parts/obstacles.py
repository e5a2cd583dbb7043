"""What many obstacles cost."""

from __future__ import annotations

import itertools
import json
import math
import random
import tempfile
from collections import defaultdict
from pathlib import Path

from runs import Series, Setup
from tables import Results, Rows, figure, goal_row

YARDS = {"few": (10, 60), "as dense": (1000, 600), "in the same yard": (1000, 60)}  # crates, m
PLANNERS = ["rrt", "cell-tree"]


def strewn(count: int, yard: float, seed: int) -> str:
    """A square yard with the car in its middle, and a twentieth of it under square crates."""
    side, middle, draw = yard * math.sqrt(0.05 / count), yard / 2, random.Random(seed)
    crates: list[object] = []
    while len(crates) < count:
        x, y, yaw = (draw.uniform(0, most) for most in (yard, yard, math.pi))
        if math.hypot(x - middle, y - middle) > side + 2:
            crates.append({"type": "box", "center": [x, y], "size": [side, side], "yaw": yaw})
    world = {"min": [0, 0], "max": [yard, yard], "obstacles": crates}
    goal = {"state": {"x": yard - 2, "y": yard - 2}, "radius": 0.5}
    start = [middle, middle, 0, 0, 0]
    return json.dumps({"robot": "car", "world": world, "start": start, "goal": goal})


def measure(setup: Setup) -> Series:
    series: Series = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "yard.json")
        for seed in setup.each_seed():
            for name, (count, yard) in YARDS.items():
                path.write_text(strewn(count, yard, seed))
                for planner in PLANNERS:
                    run = setup.programs.ours(str(path), planner, seed, setup.isa, iterations=50000)
                    series[f"{planner} {name} steps"].append(run.end["steps"] / run.end["seconds"])
                    series[f"{planner} {name} iterations"].append(run.rate)
    return series


def obstacles(r: Results) -> Rows:
    rows = [
        ["planner", "crates", "yard, m", "million steps a second", "thousand iterations a second"]
    ]
    for planner, (name, (count, yard)) in itertools.product(PLANNERS, YARDS.items()):
        steps, rate = (
            r.median("obstacles", f"{planner} {name} {kind}") for kind in ("steps", "iterations")
        )
        rows.append(
            [f"`{planner}`", f"{count:,}", str(yard), figure(steps / 1e6), figure(rate / 1e3)]
        )
    return rows


def goals(r: Results) -> Rows:
    rows = []
    for planner in PLANNERS:
        few, *many = (r.median("obstacles", f"{planner} {yard} steps") for yard in YARDS)
        ratios = {yard: steps / few for yard, steps in zip(list(YARDS)[1:], many, strict=True)}
        title = f"`{planner}` steps a second with 1,000 obstacles, against 10"
        rows.append(goal_row(title, ratios, 0.7, 0.5, ""))
    return rows


PARTS = {"obstacles": measure}
TABLES = [obstacles]
GOALS = [goals]
