"""The speed and the memory of large trees."""

from __future__ import annotations

from robots import PROBLEMS, by_robot, column, each, overhead
from runs import Series, Setup
from tables import Results, Rows, goal_row

GROWN = ["pendulum", "car"]  # to ten million nodes


def measure(setup: Setup) -> Series:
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


def growth(r: Results) -> Rows:
    nodes = int(r.median("growth", "nodes"))
    sizes = {"small": nodes // 10, "large": nodes}
    title = "thousand iterations a second at {:,} nodes"
    rows = {title.format(n): column(r, "{} " + name, 1e-3, "growth") for name, n in sizes.items()}
    return by_robot(rows, GROWN)


def goals(r: Results) -> Rows:
    def slowing(robot: str) -> float:
        return r.median("growth", f"{robot} large") / r.median("growth", f"{robot} small")

    sizes = each(lambda robot: r.median("growth", f"{robot} overhead"))
    title = "`rrt` iterations a second in the large tree, against a tenth of it"
    return [
        goal_row("bytes a node of `rrt`, beyond state and control", sizes, 48, 80, ""),
        goal_row(title, each(slowing, GROWN), 0.7, 0.5, ""),
    ]


PARTS = {"growth": measure}
TABLES = [growth]
GOALS = [goals]
