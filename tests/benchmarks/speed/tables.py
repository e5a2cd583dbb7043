"""The tables of docs/performance.md, from the series of the parts that have been run."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Callable, Iterable

from parts import (
    BATCH_ITERATIONS,
    BATCHES,
    BEST_TO_COST,
    BEST_TO_PLAN,
    GROWN,
    PROBLEMS,
    YARDS,
    Series,
)

Rows = list[list[str]]


class Results:
    """By part. Asking for one that has not been run raises KeyError."""

    def __init__(self, parts: dict[str, Series]) -> None:
        self.parts = parts

    def median(self, part: str, name: str) -> float:
        return statistics.median(self.parts[part][name])

    def isas(self, part: str, prefix: str) -> list[str]:
        return [name.split()[-1] for name in self.parts[part] if name.startswith(prefix + " ")]

    def isa(self, part: str, prefix: str) -> str:
        isas = self.isas(part, prefix)
        return "avx2" if "avx2" in isas else isas[-1]

    def speedup(self, robot: str, name: str = "rate") -> float:
        return self.median(robot, name) / self.median(robot, "ompl rate")

    def sooner(self, robot: str, name: str) -> float:
        return self.median(robot, "seconds") / self.median(robot, name)

    def first_sooner(self, robot: str, isa: str) -> float:
        part = f"first-{robot}"
        theirs = min(self.median(part, "ompl"), self.median(part, "limit"))
        return theirs / self.median(part, f"best {isa}")

    def obstacle_ratio(self, yard: str) -> float:
        return self.median("obstacles", f"{yard} steps") / self.median("obstacles", "few steps")

    def growth_ratio(self, robot: str) -> float:
        return self.median("growth", f"{robot} large") / self.median("growth", f"{robot} small")


def figure(value: float, unit: str = "") -> str:
    """To three digits."""
    if not math.isfinite(value):
        return "none"
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{float(f'{value:.3g}'):,.{decimals}f}{unit}"


def verdict(values: Iterable[float], goal: float, least: float, headline: float = math.nan) -> str:
    """More is better. The least holds for every value, and so does the goal if no headline does."""
    worst = min(values)
    if worst >= least and (worst if math.isnan(headline) else headline) >= goal:
        return "goal met"
    return "least met" if worst >= least else "**missed**"


def goal_row(
    title: str, values: dict[str, float], goal: float, least: float, unit: str
) -> list[str]:
    sign = 1 if goal > least else -1
    listed = ", ".join(f"{robot} {figure(value, unit)}" for robot, value in values.items())
    if len(values) == 1:
        listed = figure(*values.values(), unit)
    outcome = verdict((sign * value for value in values.values()), sign * goal, sign * least)
    return [title, listed, f"{goal:g}{unit}", f"{least:g}{unit}", outcome]


def goals(r: Results) -> Rows:
    def each(value: Callable[[str], float], robots: Iterable[str] = PROBLEMS) -> dict[str, float]:
        return {robot: value(robot) for robot in robots}

    rates = each(r.speedup)
    mean = statistics.geometric_mean(rates.values())
    rate = goal_row("`sst` iterations a second, against OMPL's SST", rates, 25, 10, "×")
    rate[1] = f"geometric mean {figure(mean, '×')}: {rate[1]}"
    rate[4] = verdict(rates.values(), 25, 10, mean)
    to_cost = each(lambda robot: r.sooner(robot, f"sst to cost {r.isa(robot, 'sst to cost')}"))
    best = each(lambda robot: r.sooner(robot, "best to cost"))
    unsolved = [robot for robot in PROBLEMS if math.isinf(r.median(robot, "ompl cost"))]
    to_cost, best = (
        {f"{robot} over" if robot in unsolved else robot: ratio for robot, ratio in ratios.items()}
        for ratios in (to_cost, best)
    )
    first = each(lambda robot: r.first_sooner(robot, r.isa(f"first-{robot}", "best")), BEST_TO_PLAN)
    return [
        ["", "measured", "goal", "least", ""],
        rate,
        goal_row("`sst` reaches OMPL's final cost sooner by", to_cost, 30, 10, "×"),
        goal_row("our best planner does", best, 100, 30, "×"),
        goal_row("`car-walls`: first plan before OMPL's RRT", {"": first["car"]}, 20, 5, "×"),
        goal_row("`quadrotor-window`: the same", {"": first["quadrotor"]}, 100, 20, "×"),
        goal_row(
            "`sst` steps a second, against propagation alone",
            each(lambda robot: 100 * r.median(robot, "share")),
            70,
            50,
            "%",
        ),
        goal_row(
            "bytes a node of `rrt`, beyond state and control",
            each(lambda robot: r.median("growth", f"{robot} overhead")),
            48,
            80,
            "",
        ),
        goal_row(
            "`rrt` iterations a second in the large tree, against a tenth of it",
            each(r.growth_ratio, GROWN),
            0.7,
            0.5,
            "",
        ),
        goal_row(
            "`rrt` steps a second with 1,000 obstacles, against 10",
            each(r.obstacle_ratio, list(YARDS)[1:]),
            0.7,
            0.5,
            "",
        ),
    ]


def by_robot(rows: dict[str, Callable[[str], str]], robots: Iterable[str] = PROBLEMS) -> Rows:
    heading = ["", *(f"`{PROBLEMS[robot]}`" for robot in robots)]
    return [heading, *([title, *map(cell, robots)] for title, cell in rows.items())]


def column(r: Results, name: str, scale: float = 1, part: str = "{}") -> Callable[[str], str]:
    return lambda robot: figure(scale * r.median(part.format(robot), name.format(robot)))


def throughput(r: Results) -> Rows:
    def compared(name: str) -> Callable[[str], str]:
        return lambda robot: f"{column(r, name, 1e-3)(robot)} ({figure(r.speedup(robot, name))}×)"

    rows = {"OMPL, thousand iterations a second": column(r, "ompl rate", 1e-3)}
    rows["ours, for the same time"] = compared("rate")
    for isa in r.isas("car", "same work rate"):
        rows[f"ours, for the same iterations, {isa}"] = compared(f"same work rate {isa}")
    rows["the same with `batch: 64`"] = compared("wide rate")
    rows["our million steps a second"] = column(r, "step rate", 1e-6)
    rows["our bytes a node, witnesses included"] = column(r, "overhead")
    return by_robot(rows)


def quality(r: Results) -> Rows:
    rows = {"OMPL's final cost": column(r, "ompl cost"), "ours": column(r, "cost")}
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


def growth(r: Results) -> Rows:
    nodes = int(r.median("growth", "nodes"))
    sizes = {"small": nodes // 10, "large": nodes}
    title = "thousand iterations a second at {:,} nodes"
    rows = {title.format(n): column(r, "{} " + name, 1e-3, "growth") for name, n in sizes.items()}
    return by_robot(rows, GROWN)


def obstacles(r: Results) -> Rows:
    rows = [["crates", "yard, m", "million steps a second", "thousand iterations a second"]]
    for name, (count, yard) in YARDS.items():
        steps, rate = (r.median("obstacles", f"{name} {kind}") for kind in ("steps", "iterations"))
        rows.append([f"{count:,}", str(yard), figure(steps / 1e6), figure(rate / 1e3)])
    return rows


def spread(values: list[float]) -> str:
    """The median, and the order statistics that hold it with a chance of about 95%."""
    ordered, middle = sorted(values), statistics.median(values)
    outside = max(0, math.floor(len(values) / 2 - 0.98 * math.sqrt(len(values))))
    if not math.isfinite(middle):
        return "none"
    return f"{figure(middle)} ({figure(ordered[outside])} to {figure(ordered[-1 - outside])})"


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


TABLES = [goals, throughput, quality, first_plans, growth, obstacles, batch, informed_batch]


def markdown(rows: Rows) -> str:
    lines = ["| " + " | ".join(row) + " |\n" for row in rows]
    return "".join([lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])


def render(results: Results) -> dict[str, str]:
    """Each table whose parts have all been run."""
    tables = {}
    for table in TABLES:
        try:
            tables[table.__name__] = markdown(table(results))
        except KeyError:
            continue
    return tables


def place(page: str, tables: dict[str, str]) -> str:
    """Puts each table after its comment in the page, in place of the one that is there."""
    for name, table in tables.items():
        comment = f"<!-- scripts/benchmark: {name} -->\n"
        text = (comment + table).replace("\\", r"\\")
        page, found = re.subn(re.escape(comment) + r"(\|.*\n)*", text, page)
        if found != 1:
            raise RuntimeError(f"the page must have the line {comment.strip()} once")
    return page
