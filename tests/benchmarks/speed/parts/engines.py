"""First plans on the rigid-body engines: `surrogate` against `isst`."""

from __future__ import annotations

import math
from collections import defaultdict
from functools import partial
from pathlib import Path

from runs import ANY_COST, MissingData, Series, Setup, data_folder
from tables import Results, Rows, figure, goal_row

ENGINES = {"ode": "ODE", "bullet": "Bullet"}
PLANNERS = ["isst", "surrogate"]
HUSKY = Path(__file__).resolve().parents[4] / "examples/gallery/husky.yaml"

# By part, then by title. The seeds take the family's ten instances in turn.
PROBLEMS = {
    "rovers": {"hills": "rover-hills", "crater": "rover-crater", "badlands": "rover-badlands#{}"},
    "husky": {"Husky": str(HUSKY)},
}


def measure(part: str, setup: Setup) -> Series:
    if part == "husky":
        data_folder("KINOBENCH_ROBOTS", "the gallery's robots")
    ours = partial(setup.programs.ours, isa=setup.isa, cost=ANY_COST, seconds=setup.seconds)
    try:
        ours("rover-crater", "rrt engine=bullet", 1, iterations=1)
    except RuntimeError as failure:
        raise MissingData(failure) from None
    series: Series = defaultdict(list)
    for seed in setup.each_seed():
        for title, problem in PROBLEMS[part].items():
            for engine in ENGINES:
                for planner in PLANNERS:
                    name = problem.replace("{}", str((seed - 1) % 10 + 1))
                    plans = ours(name, f"{planner} engine={engine}", seed).plans
                    for key in ("seconds", "steps", "cost"):
                        value = plans[0][key] if plans else math.inf
                        series[f"{title} {engine} {planner} {key}"].append(value)
    return series


def sooner(r: Results, part: str, title: str, engine: str) -> float:
    """If most runs of isst have no plan, it counts as having one at the limit."""
    theirs, ours = (r.median(part, f"{title} {engine} {name} seconds") for name in PLANNERS)
    return min(theirs, r.median(part, "seconds")) / ours


def first_plans_of(r: Results, part: str) -> Rows:
    def both(case: str, key: str, scale: float = 1) -> str:
        return " / ".join(figure(scale * r.median(part, f"{case} {p} {key}")) for p in PLANNERS)

    rows = [["`isst` / `surrogate`", "ms", "sooner by", "steps", "cost", "runs with a plan"]]
    for title in PROBLEMS[part]:
        for engine, name in ENGINES.items():
            case = f"{title} {engine}"
            solved = (sum(map(math.isfinite, r.parts[part][f"{case} {p} cost"])) for p in PLANNERS)
            rows.append([f"{title}, {name}", both(case, "seconds", 1e3)])
            rows[-1] += [figure(sooner(r, part, title, engine), "×"), both(case, "steps")]
            rows[-1] += [both(case, "cost"), " / ".join(map(str, solved))]
    return rows


def rovers(r: Results) -> Rows:
    return first_plans_of(r, "rovers")


def husky(r: Results) -> Rows:
    return first_plans_of(r, "husky")


def goals(r: Results) -> Rows:
    return [
        goal_row(
            f"`surrogate`'s first plan before `isst`'s, on {name}",
            {title: sooner(r, p, title, engine) for p in PROBLEMS for title in PROBLEMS[p]},
            10,
            3,
            "×",
        )
        for engine, name in ENGINES.items()
    ]


PARTS = {part: partial(measure, part) for part in PROBLEMS}
TABLES = [rovers, husky]
GOALS = [goals]
