"""The parts of the benchmark: a file a subject. Each file has

PARTS    by name, functions from a Setup to the Series that they measure;
TABLES   functions from the Results to rows, each named as its comment in docs/performance.md;
GOALS    functions from the Results to rows of the table of goals.
"""

from __future__ import annotations

import importlib
import pkgutil

FILES = [importlib.import_module(f"{__name__}.{f.name}") for f in pkgutil.iter_modules(__path__)]

PARTS = {name: part for file in FILES for name, part in file.PARTS.items()}
TABLES = [table for file in FILES for table in file.TABLES]
GOALS = [goal for file in FILES for goal in file.GOALS]
