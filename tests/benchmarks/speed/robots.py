"""The four robots that several parts measure, and tables with a column each."""

from __future__ import annotations

from collections.abc import Callable, Iterable

from runs import Line
from tables import Results, Rows, figure

PROBLEMS = {
    "pendulum": "pendulum-swingup",
    "car": "car-walls",
    "acrobot": "acrobot-swingup",
    "quadrotor": "quadrotor-window",
}

# Chosen with the part `planners` on seeds from 101, which no table reports.
BEST_TO_COST = {"pendulum": "kinopt", "car": "dirt", "acrobot": "kinopt", "quadrotor": "dirt"}
BEST_TO_PLAN = {"car": "isst", "quadrotor": "dirt"}


def overhead(line: Line) -> float:
    """Bytes a node, beyond its state and control."""
    return line["bytes"] / line["nodes"] - line["payload_bytes"]


def each(value: Callable[[str], float], robots: Iterable[str] = PROBLEMS) -> dict[str, float]:
    return {robot: value(robot) for robot in robots}


def by_robot(rows: dict[str, Callable[[str], str]], robots: Iterable[str] = PROBLEMS) -> Rows:
    heading = ["", *(f"`{PROBLEMS[robot]}`" for robot in robots)]
    return [heading, *([title, *map(cell, robots)] for title, cell in rows.items())]


def column(r: Results, name: str, scale: float = 1, part: str = "{}") -> Callable[[str], str]:
    return lambda robot: figure(scale * r.median(part.format(robot), name.format(robot)))
