"""A database of results: its tables as DataFrames, and its figures."""

from __future__ import annotations

import csv
import json
import os
import tempfile
from pathlib import Path
from typing import TYPE_CHECKING, Any

from . import _program, _values
from ._values import PathLike

if TYPE_CHECKING:
    from pandas import DataFrame


def _table(command: str, *arguments: PathLike, **options: Any) -> DataFrame:
    import pandas  # slow, and most uses of the package need none

    rows = json.loads(
        _program.ask(command, *arguments, **options, format="json5").decode(errors="replace")
    )
    if not rows:
        header = _program.ask(command, *arguments, **options, format="csv").decode()
        return pandas.DataFrame(columns=next(csv.reader(header.splitlines()), []))
    table = pandas.DataFrame(rows)
    return table.astype({name: float for name in table.columns if table[name].isna().all()})


class Figure:
    """A notebook shows it. It is drawn again for each format that it is saved in."""

    def __init__(self, database: Path, kind: str, options: dict[str, Any]) -> None:
        self._database, self._kind, self._options = database, kind, options
        with tempfile.TemporaryDirectory() as folder:
            self.save(Path(folder, "figure.png"))
            self.png: bytes = Path(folder, "figure.png").read_bytes()

    def __repr__(self) -> str:
        return f"<Figure {self._kind} of {self._database.name}>"

    def _repr_png_(self) -> tuple[bytes, dict[str, int]]:
        dots = int.from_bytes(self.png[16:20], "big")  # its width, at 200 an inch
        return self.png, {"width": dots * 2 // 3}

    def save(self, path: PathLike) -> None:
        """As .svg, .png or .pdf; a plan or an episode also as .gif."""
        _program.ask("plot", self._database, self._kind, **self._options, output=os.fspath(path))


class Database:
    """Each table is read anew when it is asked for, so it follows a suite that is still running.

    The keywords of the methods are the flags of the commands with their names.
    """

    def __init__(self, path: PathLike) -> None:
        self.path = Path(os.fsdecode(_values.text(path, "path"))).absolute()
        listed = "SELECT name FROM sqlite_master WHERE type IN ('table', 'view') ORDER BY name"
        names = (
            row["name"] for row in json.loads(_program.ask("query", path, listed, format="json"))
        )
        self.tables = tuple(name for name in names if not name.startswith(("stored_", "sqlite_")))

    def __repr__(self) -> str:
        return f"<Database {self.path}>"

    def __dir__(self) -> list[str]:
        return sorted({*super().__dir__(), *self.tables})

    def __getattr__(self, name: str) -> DataFrame:
        """Any table or view, such as `runs`, `latest_runs` or `improvements`."""
        tables = self.__dict__.get("tables", ())
        if name not in tables:
            raise AttributeError(f'there is no table "{name}"; there are {", ".join(tables)}')
        quoted = name.replace('"', '""')
        return self.query(f'SELECT * FROM "{quoted}"')

    def query(self, sql: str) -> DataFrame:
        """One statement that only reads. It has `median`, `quantile` and `cost_at` too."""
        return _table("query", self.path, sql)

    def summary(self, **options: Any) -> DataFrame:
        """A row for each problem and planner."""
        return _table("summary", self.path, **options)

    def compare(self, a: str, b: str, **options: Any) -> DataFrame:
        """On which problems either of two planners is better."""
        return _table("compare", self.path, a, b, **options)

    def plot(self, kind: str, **options: Any) -> Figure:
        """A kind of figure, or one that the suite names. It needs gnuplot."""
        for name, value in options.items():
            if isinstance(value, list | tuple) and name.endswith(("range", "axes")):
                options[name] = ("," if name == "axes" else ":").join(map(str, value))
        return Figure(self.path, kind, options)

    def report(self, path: PathLike, **options: Any) -> None:
        """Writes the results as one web page."""
        _program.ask("report", self.path, **options, output=os.fspath(path))


def open(path: PathLike) -> Database:
    """For reading. A suite may still be writing to it."""
    return Database(path)
