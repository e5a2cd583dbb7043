"""What the size of a batch does to speed and to quality."""

from __future__ import annotations

import math
from collections import defaultdict
from collections.abc import Callable

from robots import BEST_TO_PLAN, PROBLEMS, by_robot
from runs import ANY_COST, Series, Setup
from tables import Results, Rows, figure, spread

BATCHES = [1, 16, 64]
BATCH_ITERATIONS = [10000, 30000, 100000]


def measure(setup: Setup) -> Series:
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


def batch(r: Results) -> Rows:
    rows = [["problem", "`batch`", "iterations to a first plan"]]
    rows[0] += [f"cost at {n:,}" for n in BATCH_ITERATIONS] + ["thousand iterations a second"]
    series = r.parts["batch"]
    for robot, problem in PROBLEMS.items():
        for size in BATCHES:
            key = f"{robot} {size}"
            rows.append([f"`{problem}`" if size == BATCHES[0] else "", str(size)])
            rows[-1] += [spread(series[f"{key} {name}"]) for name in ("first", *BATCH_ITERATIONS)]
            rows[-1].append(figure(r.median("batch", f"{key} rate") / 1e3))
    return rows


def informed_batch(r: Results) -> Rows:
    def cell(size: int) -> Callable[[str], str]:
        return lambda robot: spread(r.parts["batch"][f"{robot} {size} informed"])

    rows = {"planner": lambda robot: f"`{BEST_TO_PLAN[robot]}`"}
    rows |= {f"ms to a first plan, `batch: {size}`": cell(size) for size in BATCHES}
    return by_robot(rows, BEST_TO_PLAN)


PARTS = {"batch": measure}
TABLES = [batch, informed_batch]
GOALS = []
