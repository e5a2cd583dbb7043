"""What the parts make the tables of docs/performance.md with."""

from __future__ import annotations

import math
import re
import statistics
from collections.abc import Callable, Iterable

from runs import Series

Rows = list[list[str]]

GOALS_HEADING = ["", "measured", "goal", "least", ""]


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


Table = Callable[[Results], Rows]


def figure(value: float, unit: str = "") -> str:
    """To three digits."""
    if not math.isfinite(value):
        return "none"
    decimals = max(0, 2 - math.floor(math.log10(value))) if value > 0 else 0
    return f"{float(f'{value:.3g}'):,.{decimals}f}{unit}"


def spread(values: list[float]) -> str:
    """The median, and the order statistics that hold it with a chance of about 95%."""
    ordered, middle = sorted(values), statistics.median(values)
    outside = max(0, math.floor(len(values) / 2 - 0.98 * math.sqrt(len(values))))
    if not math.isfinite(middle):
        return "none"
    return f"{figure(middle)} ({figure(ordered[outside])} to {figure(ordered[-1 - outside])})"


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


def markdown(rows: Rows) -> str:
    lines = ["| " + " | ".join(row) + " |\n" for row in rows]
    return "".join([lines[0], "|---" * len(rows[0]) + "|\n", *lines[1:]])


def render(results: Results, tables: Iterable[Table], goals: Iterable[Table]) -> dict[str, str]:
    """By name, each table whose parts have all been run, and the goals of those parts."""

    def rows_of(table: Table) -> Rows:
        try:
            return table(results)
        except KeyError:
            return []

    measured = [row for table in goals for row in rows_of(table)]
    named = {"goals": [GOALS_HEADING, *measured] if measured else []}
    named |= {table.__name__: rows_of(table) for table in tables}
    return {name: markdown(rows) for name, rows in named.items() if rows}


def merged(old: str, new: str) -> str:
    """The old table, with the rows of the new one in place of those of the same title."""
    rows = (old + new).splitlines(keepends=True)
    return "".join({row.split("|")[1]: row for row in rows}.values())


def place(page: str, tables: dict[str, str]) -> str:
    """Puts each table after its comment in the page, in place of the one that is there. A goal that
    was not measured keeps its row."""
    for name, table in tables.items():
        comment = f"<!-- scripts/benchmark: {name} -->\n"
        found = list(re.finditer(re.escape(comment) + r"((\|.*\n)*)", page))
        if len(found) != 1:
            raise RuntimeError(f"the page must have the line {comment.strip()} once")
        text = merged(found[0][1], table) if name == "goals" else table
        page = page[: found[0].start(1)] + text + page[found[0].end(1) :]
    return page
