"""Our planners beside OMPL's."""

from __future__ import annotations

import math
import statistics
from collections import defaultdict
from collections.abc import Callable
from functools import partial

from robots import BEST_TO_COST, BEST_TO_PLAN, PROBLEMS, by_robot, column, each, overhead
from runs import ANY_COST, Series, Setup
from tables import Results, Rows, figure, goal_row, verdict

CANDIDATES = ["rrt", "sst", "sparse-rrt", "ao-rrt", "cell-tree", "isst", "dirt", "kinopt"]
VARIANTS = {"wide": "batch: 64", "approximate": "selection_tolerance: 2"}  # of sst
RACERS = ["sst", "cell-tree"]
OMPL_RRT_LIMIT = 2  # times the seconds of a run of SST


def race(robot: str, setup: Setup) -> Series:
    """Ours against OMPL's SST for the same time and the same iterations, and then to its cost."""
    problem, ours = PROBLEMS[robot], setup.programs.ours
    series: Series = defaultdict(list)
    for seed in setup.each_seed():
        theirs = setup.programs.ompl(problem, "sst", seed, setup.seconds)
        series["ompl rate"].append(theirs.rate)
        series["ompl cost"].append(theirs.cost)
        for isa in setup.isas:
            run = ours(problem, "sst", seed, isa, iterations=theirs.end["iterations"])
            series[f"same work rate {isa}"].append(run.rate)
        for name, setting in VARIANTS.items():
            planner = "sst " + setting.replace(": ", "=")
            run = ours(problem, planner, seed, setup.isa, iterations=theirs.end["iterations"])
            series[f"{name} rate"].append(run.rate)
        for planner in RACERS:
            run = ours(problem, planner, seed, setup.isa, seconds=setup.seconds)
            series[f"{planner} rate"].append(run.rate)
            series[f"{planner} cost"].append(run.cost)
            series[f"{planner} share"].append(run.end["propagation_share"])
            series[f"{planner} step rate"].append(run.end["steps"] / run.end["seconds"])
            series[f"{planner} overhead"].append(overhead(run.end))

    # Sums of the same durations differ in their last bits.
    target = min(statistics.median(series["ompl cost"]) * (1 + 1e-9), ANY_COST)
    for seed in setup.each_seed():
        entrants = [(f"sst to cost {isa}", "sst", isa) for isa in setup.isas]
        entrants.append(("cell-tree to cost", "cell-tree", setup.isa))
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


def speedup(r: Results, robot: str, name: str) -> float:
    return r.median(robot, name) / r.median(robot, "ompl rate")


def rate_goal(r: Results, planner: str, goal: float, least: float, on_each: bool) -> list[str]:
    """The goal is for the mean, and so is the least unless `on_each`. A worse cost misses both."""
    title = f"`{planner}` iterations a second, against OMPL's SST"
    rates = each(lambda robot: speedup(r, robot, f"{planner} rate"))
    mean = statistics.geometric_mean(rates.values())
    row = goal_row(title, rates, goal, least, "×")
    row[1] = f"geometric mean {figure(mean, '×')}: {row[1]}"
    row[4] = verdict(rates.values() if on_each else [mean], goal, least, mean)
    if any(r.median(robot, f"{planner} cost") > r.median(robot, "ompl cost") for robot in PROBLEMS):
        row[4] = "**missed**: a worse cost"
    return row


def sooner(r: Results, name: str) -> dict[str, float]:
    """Than OMPL's SST has its final cost. If it has no plan, that is only a lower bound."""
    ratios = {}
    for robot in PROBLEMS:
        title = f"{robot} over" if math.isinf(r.median(robot, "ompl cost")) else robot
        ratios[title] = r.median(robot, "seconds") / r.median(robot, name)
    return ratios


def race_goals(r: Results) -> Rows:
    to_cost = sooner(r, f"sst to cost {r.isa('car', 'sst to cost')}")
    shares = each(lambda robot: 100 * r.median(robot, "sst share"))
    by_cells = sooner(r, "cell-tree to cost")
    return [
        rate_goal(r, "cell-tree", 40, 25, on_each=False),
        goal_row("`cell-tree` reaches OMPL's final cost sooner by", by_cells, 100, 30, "×"),
        rate_goal(r, "sst", 25, 10, on_each=True),
        goal_row("`sst` reaches OMPL's final cost sooner by", to_cost, 30, 10, "×"),
        goal_row("our best planner does", sooner(r, "best to cost"), 100, 30, "×"),
        goal_row("`sst` steps a second, against propagation alone", shares, 70, 50, "%"),
    ]


def first_plan_goals(r: Results) -> Rows:
    def ratio(robot: str) -> dict[str, float]:
        part = f"first-{robot}"
        theirs = min(r.median(part, "ompl"), r.median(part, "limit"))
        return {"": theirs / r.median(part, f"best {r.isa(part, 'best')}")}

    return [
        goal_row("`car-walls`: first plan before OMPL's RRT", ratio("car"), 20, 5, "×"),
        goal_row("`quadrotor-window`: the same", ratio("quadrotor"), 100, 20, "×"),
    ]


def throughput(r: Results) -> Rows:
    def compared(name: str) -> Callable[[str], str]:
        return lambda robot: f"{column(r, name, 1e-3)(robot)} ({figure(speedup(r, robot, name))}×)"

    rows = {"OMPL, thousand iterations a second": column(r, "ompl rate", 1e-3)}
    rows |= {f"`{name}`, for the same time": compared(f"{name} rate") for name in RACERS[::-1]}
    for isa in r.isas("car", "same work rate"):
        rows[f"`sst`, for the same iterations, {isa}"] = compared(f"same work rate {isa}")
    rows |= {f"with `{setting}`": compared(f"{name} rate") for name, setting in VARIANTS.items()}
    for name in RACERS:
        rows[f"`{name}`, million steps a second"] = column(r, f"{name} step rate", 1e-6)
        rows[f"`{name}`, bytes a node beyond state and control"] = column(r, f"{name} overhead")
    return by_robot(rows)


def quality(r: Results) -> Rows:
    rows = {"OMPL's final cost": column(r, "ompl cost")}
    rows |= {f"that of `{name}`": column(r, f"{name} cost") for name in RACERS}
    rows["ms for `cell-tree` to reach OMPL's"] = column(r, "cell-tree to cost", 1e3)
    for isa in r.isas("car", "sst to cost"):
        rows[f"ms for `sst` to reach OMPL's, {isa}"] = column(r, f"sst to cost {isa}", 1e3)
    rows["our best planner"] = lambda robot: f"`{BEST_TO_COST[robot]}`"
    rows["ms for that"] = column(r, "best to cost", 1e3)
    return by_robot(rows)


def first_plans(r: Results) -> Rows:
    def solved(robot: str) -> str:
        seconds = r.parts[f"first-{robot}"]["ompl"]
        return f"{sum(map(math.isfinite, seconds))} of {len(seconds)}"

    rows = {"ms for OMPL's RRT": column(r, "ompl", 1e3, "first-{}"), "its runs with a plan": solved}
    rows["our best planner"] = lambda robot: f"`{BEST_TO_PLAN[robot]}`"
    for isa in r.isas("first-car", "best"):
        rows[f"ms for that, {isa}"] = column(r, f"best {isa}", 1e3, "first-{}")
    return by_robot(rows, BEST_TO_PLAN)


PARTS = {robot: partial(race, robot) for robot in PROBLEMS}
PARTS |= {f"first-{robot}": partial(first_plan, robot) for robot in BEST_TO_PLAN}
TABLES = [throughput, quality, first_plans]
GOALS = [race_goals, first_plan_goals]
