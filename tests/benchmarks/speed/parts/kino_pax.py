"""First plans of the quadrotor in the scenes of Kino-PAX (Perrault, Ho and Lahijanian, 2024)."""

from __future__ import annotations

import itertools
import json
import math
import statistics
import tempfile
from collections import defaultdict
from pathlib import Path

from runs import ANY_COST, Series, Setup, data_folder
from tables import Results, Rows, figure, goal_row, spread

SCENES = {"trees": "quadTrees", "narrow passage": "quadNarrowPassage", "house": "quadHouse"}
# The first is the best, as chosen on seeds from 101, which no table reports.
PLANNERS = ["kinopt quick_start=true", "kinopt"]


def box_of(row: str) -> dict[str, object]:
    """From two opposite corners. A box of no thickness gets a millimetre."""
    numbers = [float(word) for word in row.split(",")]
    if len(numbers) != 6 or not all(map(math.isfinite, numbers)):
        raise ValueError(row)
    ends = list(zip(numbers[:3], numbers[3:], strict=True))
    sizes = [max(abs(b - a), 1e-3) for a, b in ends]
    return {"type": "box", "center": [(a + b) / 2 for a, b in ends], "size": sizes}


def problem_of(scene: Path) -> str:
    boxes = []
    for number, row in enumerate(scene.read_text().splitlines(), 1):
        try:
            boxes += [box_of(row)] if row.strip() else []
        except ValueError:
            raise RuntimeError(f"{scene}:{number}: expected six numbers") from None
    return json.dumps(
        {
            "robot": "quadrotor",
            "parameters": {"max_speed": 30, "max_thrust": 7.5},
            "world": {"min": [0, 0, 0], "max": [100, 100, 100], "obstacles": boxes},
            "start": {"x": 10, "y": 8, "z": 5},
            "goal": {"state": {"x": 80, "y": 95, "z": 90}, "radius": 5},
        }
    )


def measure(setup: Setup) -> Series:
    scenes = data_folder("KINO_PAX", "Kino-PAX's scenes, which holds quadTrees.csv")
    series: Series = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        paths = {name: Path(folder, f"{file}.json") for name, file in SCENES.items()}
        for name, path in paths.items():
            path.write_text(problem_of(scenes / f"{SCENES[name]}.csv"))
        for seed in setup.each_seed():
            for (name, path), planner in itertools.product(paths.items(), PLANNERS):
                run = setup.programs.ours(
                    str(path), planner, seed, setup.isa, cost=ANY_COST, seconds=setup.seconds / 3
                )
                series[f"{name} {planner} ms"].append(1e3 * run.seconds_to(ANY_COST))
                series[f"{name} {planner} cost"].append(run.cost)
    return series


def kino_pax(r: Results) -> Rows:
    rows = [["scene", "planner", "ms to a first plan", "its cost, s", "runs with a plan"]]
    for name, planner in itertools.product(SCENES, PLANNERS):
        times, costs = (r.parts["kino-pax"][f"{name} {planner} {kind}"] for kind in ("ms", "cost"))
        solved = f"{sum(map(math.isfinite, times))} of {len(times)}"
        title = "`" + planner.replace(" ", "`, `").replace("=", ": ") + "`"
        rows.append([name, title, spread(times), figure(statistics.median(costs)), solved])
    return rows


def goals(r: Results) -> Rows:
    times = {name: r.median("kino-pax", f"{name} {PLANNERS[0]} ms") for name in SCENES}
    return [goal_row("a first plan in Kino-PAX's scenes", times, 20, 100, " ms")]


PARTS = {"kino-pax": measure}
TABLES = [kino_pax]
GOALS = [goals]
