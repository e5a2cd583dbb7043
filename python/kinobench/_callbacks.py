"""Calls from C into Python, through which no exception may pass."""

from __future__ import annotations

import sys
import traceback
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_int, c_void_p
from pathlib import Path
from typing import Any

from . import _calls, _native
from .errors import InputError

BAD_INPUT, NO_MEMORY, FAILED = 1, 2, 3  # of kb_status
_ROOM = 800  # bytes of a kb_error, which leave some for what C puts first
_OWN = (str(Path(__file__).parent) + "/", "<frozen importlib")


def explain(cause: BaseException) -> str:
    """The exception, and then as much of the end of the user's traceback as a message holds."""
    frames = [
        f for f in traceback.extract_tb(cause.__traceback__) if not f.filename.startswith(_OWN)
    ]
    if not frames and isinstance(cause, InputError):
        return str(cause)
    said = "".join(traceback.format_exception_only(cause)).strip()
    head = said.encode(errors="replace")[: _ROOM // 2].decode(errors="ignore")
    places = [
        f'\n  File "{f.filename}", line {f.lineno}, in {f.name}\n    {f.line}' for f in frames
    ]
    title = "\nTraceback (most recent call last):" if frames else ""
    while places and len((head + title + "".join(places)).encode(errors="replace")) > _ROOM:
        del places[0]
    if head != said or len(places) < len(frames) or cause.__cause__:
        traceback.print_exception(cause, file=sys.stderr)  # a run keeps the end of its output
    return head + title + "".join(places)


def callback(function: Callable[..., None], *types: Any, status: int = FAILED) -> Any:
    """A C function of these arguments and then a kb_error, which gives a kb_status."""

    def guarded(*arguments: Any) -> int:
        try:
            function(*arguments[:-1])
        except BaseException as cause:
            message = "it raised an exception"
            try:
                if _calls.in_interruptible_call():
                    _calls.fail_call(cause)
                else:
                    message = explain(cause)
            finally:
                error = _native.Error.from_address(arguments[-1])
                error.message = message.encode(errors="replace")[:1000].replace(b"\0", b"?")
                return NO_MEMORY if isinstance(cause, MemoryError) else status  # noqa: B012
        return 0

    return CFUNCTYPE(c_int, *types, c_void_p)(guarded)


class Registry(dict[int, Any]):
    """Keeps the objects that C holds, by the numbers that it holds them by."""

    def lend(self, value: object, out: int) -> None:
        self[id(value)] = value
        c_void_p.from_address(out).value = id(value)
