"""Running a suite."""

from __future__ import annotations

import contextlib
import os
import re
import subprocess
import sys
import tempfile
import tty
from collections.abc import Callable, Iterator, Mapping
from typing import Any

from . import _install, _program, _values
from ._values import PathLike
from .database import Database
from .errors import InputError

# What the program writes to a terminal.
_BEGINNING = re.compile(r"(.*): (\d+) of \d+ runs to do")
_PROGRESS = re.compile(r"\[[#.]+\] (\d+)/(\d+) runs(.*)")


class _Bar:
    """It redraws one line of standard error, which works in a notebook too."""

    _WIDTH = 24

    def __init__(self) -> None:
        self._shown = ""

    def show(self, done: int, total: int, note: str) -> None:
        bar = "#" * (self._WIDTH * done // total if total else self._WIDTH)
        line = f"[{bar:.<{self._WIDTH}}] {done}/{total} runs{note}"
        if line != self._shown:
            print(f"\r{line:{len(self._shown)}}", end="", file=sys.stderr, flush=True)
        self._shown = line

    def end_line(self) -> None:
        if self._shown:
            print(file=sys.stderr, flush=True)
        self._shown = ""


def _lines(terminal: int) -> Iterator[str]:
    pending = b""
    with contextlib.suppress(OSError):  # how a terminal says that its other end has closed
        while chunk := os.read(terminal, 65536):
            *ended, pending = re.split(rb"\r|\n|\x1b\[K", pending + chunk)
            yield from (line.decode(errors="replace") for line in ended if line)


def _follow(
    arguments: list[str], suite: bytes, show: Callable[[int, int, str], object]
) -> tuple[int, list[str], str]:
    """Gives the program's exit code, its remarks and its database."""
    remarks, database, total = [], "", 0
    with contextlib.ExitStack() as stack:
        source = stack.enter_context(tempfile.TemporaryFile())
        source.write(suite)
        source.seek(0)
        ours, theirs = os.openpty()
        stack.callback(os.close, ours)
        try:
            tty.setraw(theirs)
            streams = {"stdin": source, "stdout": subprocess.DEVNULL, "stderr": theirs}
            process = stack.enter_context(_program.started(arguments, **streams))
        finally:
            os.close(theirs)
        for line in _lines(ours):
            if found := _PROGRESS.match(line):
                show(int(found[1]), int(found[2]), found[3])
            elif not database and (found := _BEGINNING.match(line)):
                database, total = found[1], int(found[2])
                show(0, total, "")
            else:
                remarks.append(line)
    if process.returncode in (0, 1):
        show(total, total, "")
    return process.returncode, remarks, database


def run(
    suite: PathLike | Mapping[str, Any],
    database: PathLike | None = None,
    *,
    progress: bool | Callable[[int, int], object] = True,
    **options: Any,
) -> Database:
    """Does whatever of a suite the database lacks, as `kinobench run` does.

    The suite is built in, a file, or a dict. The database is by default the suite's name with .db.
    `progress` may be a function of the runs that are done and of all that there are to do, in place
    of the bar. Other keywords are the command's flags, such as runs=10, time="500ms" or jobs=4.
    """
    if _install.host_module:
        raise InputError('a suite imports this file, so put kb.run under if __name__ == "__main__"')
    if isinstance(suite, Mapping):
        name, text = "-", _values.yaml({"name": "suite", **suite})
    else:
        name, text = _values.name_or_file(suite, "suite"), b""
    output = None if database is None else os.fsdecode(_values.text(database, "database"))
    arguments = ["run", *_program.flags({**options, "output": output}), "--", name]
    bar = _Bar()

    def show(done: int, total: int, note: str) -> None:
        if callable(progress):
            progress(done, total)
        elif progress:
            bar.show(done, total, note)

    try:
        code, remarks, named = _follow(arguments, text, show)
    finally:
        bar.end_line()
    _program.conclude(code, remarks)
    return Database(output or named)
