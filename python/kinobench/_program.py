"""Running the program, which alone has suites, databases and figures."""

from __future__ import annotations

import contextlib
import os
import signal
import subprocess
from collections.abc import Iterator, Mapping
from typing import Any

from . import _install
from ._calls import OWN_PLACE
from .errors import InputError, RunError, warn

_WARNING = "warning: "


def flags(options: Mapping[str, Any]) -> list[str]:
    """x_scale="log" is --x-scale=log. A list repeats its flag, and None or False leaves it out."""
    found = []
    for name, value in options.items():
        flag = "--" + name.replace("_", "-")
        if value is True:
            found.append(flag)
        elif value is not None and value is not False:
            values = value if isinstance(value, list | tuple) else [value]
            found += [f"{flag}={each}" for each in values]
    return found


@contextlib.contextmanager
def started(arguments: list[str], **streams: Any) -> Iterator[subprocess.Popen[bytes]]:
    """The program, which has ended when the block has. An exception interrupts it."""
    environment = _install.environment() | {"NO_COLOR": "1", "TERM": "xterm"}
    with subprocess.Popen([_install.program(), *arguments], env=environment, **streams) as process:
        try:
            yield process
        except BaseException:
            try:
                process.wait(0.2)  # Ctrl-C at a terminal has reached it too
            except subprocess.TimeoutExpired:
                process.send_signal(signal.SIGINT)
                process.wait()
            raise


def conclude(code: int, remarks: list[str]) -> None:
    """Passes on the program's warnings, and raises its failure. A negative answer is none."""
    for line in remarks:
        if line.startswith(_WARNING):
            warn(OWN_PLACE.sub("", line.removeprefix(_WARNING)))
    if code == 130:
        raise KeyboardInterrupt
    if code < 0:
        raise RunError(f"kinobench was ended by the signal {signal.strsignal(-code)}")
    if code > 1:
        message = "\n".join(line for line in remarks if not line.startswith(_WARNING))
        raise (InputError if code == 2 else RunError)(OWN_PLACE.sub("", message))


def ask(command: str, *arguments: str | os.PathLike[str], **options: Any) -> bytes:
    """What a command prints."""
    line = [command, *flags(options), "--", *(os.fspath(each) for each in arguments)]
    pipe = subprocess.PIPE
    with started(line, stdin=subprocess.DEVNULL, stdout=pipe, stderr=pipe) as process:
        output, remarks = process.communicate()
    conclude(process.returncode, remarks.decode(errors="replace").splitlines())
    return output
