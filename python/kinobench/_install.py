"""Where the library and the program are."""

from __future__ import annotations

import functools
import os
import sys
from pathlib import Path

from .errors import RunError

_LIBRARY = "libkinobench.so.0"

host_module: Path | None = None  # the library, while this interpreter runs the program (_host.py)


def _library_under(prefix: Path) -> Path | None:
    patterns = (f"lib/{_LIBRARY}", f"lib64/{_LIBRARY}", f"lib/*-linux-*/{_LIBRARY}")
    return next((path for pattern in patterns for path in prefix.glob(pattern)), None)


@functools.cache
def prefix() -> Path:
    """KINOBENCH_PREFIX; or else the wheel's own installation, or the checkout's build."""
    if named := os.environ.get("KINOBENCH_PREFIX"):
        if not _library_under(Path(named)):
            raise RunError(f"KINOBENCH_PREFIX is {named}, which has no lib/{_LIBRARY}")
        return Path(named).resolve()
    package = Path(__file__).resolve().parent
    build = package.parent.parent / "build"
    for place in (package / "_prefix", build):
        if _library_under(place):
            return place
    raise RunError(
        f"{_LIBRARY} is not in {build}/lib. Build it with `cmake --build {build}`, "
        "or set KINOBENCH_PREFIX to another build or to an installation"
    )


def library() -> Path:
    path = host_module or _library_under(prefix())
    if not path:
        raise RunError(f"{prefix()} no longer has lib/{_LIBRARY}")
    return path


def program() -> Path:
    """The `kinobench` that was built with the library."""
    for path in (prefix() / "bin" / "kinobench", prefix() / "kinobench"):
        if path.is_file():
            return path
    raise RunError(f"{prefix()} has the library, but not the program kinobench")


def environment() -> dict[str, str]:
    """For the program, which then takes this Python for any that a suite needs."""
    variables = {"KINOBENCH_PYTHON": sys.executable, **os.environ}
    package = Path(__file__).resolve().parent
    if not (package / "_prefix").exists():  # a checkout's, which that Python may not find itself
        folders = (str(package.parent), os.environ.get("PYTHONPATH"))
        variables["PYTHONPATH"] = os.pathsep.join(filter(None, folders))
    return variables
