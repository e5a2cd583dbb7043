"""The parts of the benchmark. Each gives named series, mostly of one figure a seed."""

from __future__ import annotations

import json
import math
import random
import statistics
import tempfile
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from functools import partial
from pathlib import Path

from runs import Line, Programs

Series = dict[str, list[float]]

PROBLEMS = {
    "pendulum": "pendulum-swingup",
    "car": "car-walls",
    "acrobot": "acrobot-swingup",
    "quadrotor": "quadrotor-window",
}

# Chosen with the part `planners` on seeds from 101, which no table reports.
BEST_TO_COST = {"pendulum": "sst", "car": "dirt", "acrobot": "sst", "quadrotor": "dirt"}
BEST_TO_PLAN = {"car": "isst", "quadrotor": "dirt"}
CANDIDATES = ["rrt", "sst", "sparse-rrt", "ao-rrt", "isst", "dirt", "randomized-a-star"]

ANY_COST = 1e300
OMPL_RRT_LIMIT = 2  # times the seconds of a run of SST
BATCHES = [1, 16, 64]
BATCH_ITERATIONS = [10000, 30000, 100000]
YARDS = {"few": (10, 60), "as dense": (1000, 600), "in the same yard": (1000, 60)}  # crates, m
GROWN = ["pendulum", "car"]  # to ten million nodes


@dataclass(frozen=True)
class Setup:
    programs: Programs
    seeds: range
    seconds: float  # of a run of SST
    nodes: int  # of the largest tree
    isas: list[str]
    say: Callable[[str], None]

    @property
    def isa(self) -> str:
        """The one that the goals are set for, if the machine has it."""
        return "avx2" if "avx2" in self.isas else self.isas[-1]

    def each_seed(self) -> Iterator[int]:
        for done, seed in enumerate(self.seeds):
            self.say(f"seed {done + 1} of {len(self.seeds)}")
            yield seed


def overhead(line: Line) -> float:
    """Bytes a node, beyond its state and control."""
    return line["bytes"] / line["nodes"] - line["payload_bytes"]


def race(robot: str, setup: Setup) -> Series:
    """SST against OMPL's for the same time and for the same iterations, and then to its cost."""
    problem, ours = PROBLEMS[robot], setup.programs.ours
    series: Series = defaultdict(list)
    for seed in setup.each_seed():
        theirs = setup.programs.ompl(problem, "sst", seed, setup.seconds)
        series["ompl rate"].append(theirs.rate)
        series["ompl cost"].append(theirs.cost)
        for isa in setup.isas:
            run = ours(problem, "sst", seed, isa, iterations=theirs.end["iterations"])
            series[f"same work rate {isa}"].append(run.rate)
        run = ours(problem, "sst batch=64", seed, setup.isa, iterations=theirs.end["iterations"])
        series["wide rate"].append(run.rate)
        run = ours(problem, "sst", seed, setup.isa, seconds=setup.seconds)
        series["rate"].append(run.rate)
        series["cost"].append(run.cost)
        series["share"].append(run.end["propagation_share"])
        series["step rate"].append(run.end["steps"] / run.end["seconds"])
        series["overhead"].append(overhead(run.end))

    # Sums of the same durations differ in their last bits.
    target = min(statistics.median(series["ompl cost"]) * (1 + 1e-9), ANY_COST)
    for seed in setup.each_seed():
        entrants = [(f"sst to cost {isa}", "sst", isa) for isa in setup.isas]
        for name, planner, isa in [*entrants, ("best to cost", BEST_TO_COST[robot], setup.isa)]:
            run = ours(problem, planner, seed, isa, cost=target, seconds=setup.seconds / 3)
            series[name].append(run.seconds_to(target))
    return series


def first_plan(robot: str, setup: Setup) -> Series:
    problem, best, ours = PROBLEMS[robot], BEST_TO_PLAN[robot], setup.programs.ours
    series: Series = defaultdict(list, limit=[OMPL_RRT_LIMIT * setup.seconds])
    for seed in setup.each_seed():
        theirs = setup.programs.ompl(problem, "rrt", seed, OMPL_RRT_LIMIT * setup.seconds)
        series["ompl"].append(theirs.seconds_to(ANY_COST))
        for isa in setup.isas:
            run = ours(problem, best, seed, isa, cost=ANY_COST, seconds=setup.seconds)
            series[f"best {isa}"].append(run.seconds_to(ANY_COST))
    return series


def growth(setup: Setup) -> Series:
    """One run a robot. A rate is over the last tenth of the growth to that size."""
    series: Series = {"nodes": [setup.nodes]}
    for robot in PROBLEMS:
        setup.say(robot)
        nodes = setup.nodes if robot in GROWN else setup.nodes // 50
        run = setup.programs.ours(
            PROBLEMS[robot], "rrt", setup.seeds[0], setup.isa, nodes=nodes, mark_nodes=nodes / 100
        )
        series[f"{robot} overhead"] = [overhead(run.end)]
        for name, first, last in (("small", 8, 9), ("large", 89, 99)):
            a, b = run.marks[first], run.marks[last]
            rate = (b["iterations"] - a["iterations"]) / (b["seconds"] - a["seconds"])
            series[f"{robot} {name}"] = [rate]
    return series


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


def obstacles(setup: Setup) -> Series:
    series: Series = defaultdict(list)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "yard.json")
        for seed in setup.each_seed():
            for name, (count, yard) in YARDS.items():
                path.write_text(strewn(count, yard, seed))
                run = setup.programs.ours(str(path), "rrt", seed, setup.isa, iterations=50000)
                series[f"{name} steps"].append(run.end["steps"] / run.end["seconds"])
                series[f"{name} iterations"].append(run.rate)
    return series


def batches(setup: Setup) -> Series:
    series: Series = defaultdict(list)
    for seed in setup.each_seed():
        for robot, problem in PROBLEMS.items():
            for batch in BATCHES:
                run = setup.programs.ours(
                    problem, f"sst batch={batch}", seed, setup.isa, iterations=BATCH_ITERATIONS[-1]
                )
                series[f"{robot} {batch} rate"].append(run.rate)
                first = run.plans[0]["iterations"] if run.plans else math.inf
                series[f"{robot} {batch} first"].append(first)
                for iterations in BATCH_ITERATIONS:
                    series[f"{robot} {batch} {iterations}"].append(run.cost_at(iterations))
                if robot in BEST_TO_PLAN:
                    planner = f"{BEST_TO_PLAN[robot]} batch={batch}"
                    run = setup.programs.ours(
                        problem, planner, seed, setup.isa, cost=ANY_COST, seconds=setup.seconds
                    )
                    series[f"{robot} {batch} informed"].append(1e3 * run.seconds_to(ANY_COST))
    return series


def survey(setup: Setup) -> list[list[str]]:
    """For choosing the best: each planner's median first plan, and cost at 1% of the seconds."""
    rows = [["ms to a first plan; cost", *PROBLEMS.values()]]
    for planner in CANDIDATES:
        setup.say(planner)
        rows.append([planner])
        for problem in PROBLEMS.values():
            limit = setup.seconds / 100
            runs = [
                setup.programs.ours(problem, planner, seed, setup.isa, seconds=limit)
                for seed in setup.seeds
            ]
            first = statistics.median(run.seconds_to(ANY_COST) for run in runs)
            rows[-1].append(f"{1e3 * first:.3g}; {statistics.median(run.cost for run in runs):.3g}")
    return rows


PARTS: dict[str, Callable[[Setup], Series]] = {
    **{robot: partial(race, robot) for robot in PROBLEMS},
    **{f"first-{robot}": partial(first_plan, robot) for robot in BEST_TO_PLAN},
    "growth": growth,
    "obstacles": obstacles,
    "batch": batches,
}
