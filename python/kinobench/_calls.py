"""Calls into the library: their errors, who frees what, and Ctrl-C."""

from __future__ import annotations

import contextvars
import ctypes
import re
import threading
import time
from collections.abc import Callable
from typing import Any, NoReturn, TypeVar

from . import _native
from .errors import InputError, RunError

T = TypeVar("T")

_EXCEPTIONS = {1: InputError, 2: MemoryError}
# A place in text that this package wrote, which the caller has never seen.
OWN_PLACE = re.compile(r"^(yaml|parameters|robot|/dev/stdin):\d+:\d+: ")


class _Thread(threading.local):
    failure: BaseException | None = None  # of a callback, until the call that made it returns
    cancel: Callable[[], object] | None = None  # ends the call under way
    seconds = 0.0  # in calls of the library


_thread = _Thread()


def fail_call(cause: BaseException) -> None:
    """For a callback, which cannot raise through C: ends the call under way, which raises this."""
    if _thread.failure is None:
        _thread.failure = cause
    if _thread.cancel:
        _thread.cancel()


def in_interruptible_call() -> bool:
    """Whether `fail_call` has a caller to raise to."""
    return _thread.cancel is not None


def library_seconds() -> float:
    """So far, in this thread."""
    return _thread.seconds


def call_has_failed() -> bool:
    return _thread.failure is not None


def call(name: str, *arguments: object) -> None:
    """Calls a function whose last argument is a kb_error, and raises its failure."""
    error = _native.Error()
    began = time.perf_counter()
    status = getattr(_native.library(), name)(*arguments, ctypes.byref(error))
    _thread.seconds += time.perf_counter() - began
    if _thread.failure is not None:
        failure, _thread.failure = _thread.failure, None
        raise failure
    if status != 0:
        message = OWN_PLACE.sub("", error.message.decode(errors="replace"))
        raise _EXCEPTIONS.get(status, RunError)(message)


class Handle:
    """Owns one object of the library's, such as a "scenario", and frees it when it is collected.

    Nothing else frees one, and a call holds its arguments, so none is used after it is freed.
    `needs` is whatever must outlive it.
    """

    def __init__(self, kind: str, needs: object = None) -> None:
        self._as_parameter_ = ctypes.c_void_p()
        self._needs = needs
        self._free = getattr(_native.library(), f"kb_{kind}_free")

    def __del__(self) -> None:
        if hasattr(self, "_free"):
            self._free(self._as_parameter_)

    def __reduce__(self) -> NoReturn:
        raise TypeError("an object of libkinobench cannot be copied or pickled")

    def read(self, struct: Any) -> Any:
        """The object as a struct, which keeps the handle alive."""
        view = struct.from_address(self._as_parameter_.value)
        view.owner = self
        return view


def make(kind: str, name: str, *arguments: object, needs: object = None) -> Handle:
    """Calls a function that hands out an object of that kind."""
    handle = Handle(kind, needs)
    call(name, *arguments, ctypes.byref(handle._as_parameter_))
    return handle


class Cancel:
    """What the `cancel` of a def points to."""

    def __init__(self) -> None:
        self._flag = ctypes.c_bool()
        self.address = ctypes.addressof(self._flag)

    def __call__(self) -> None:
        self._flag.value = True


def interruptibly(work: Callable[[], T], cancel: Callable[[], object] = lambda: None) -> T:
    """Does `work`, which may stay long in C or be called back from it, so that Ctrl-C ends it.

    Python handles signals only in its main thread, between its own instructions. So that thread
    hands the work to another and waits. After an interruption it cancels the work and waits for it
    to end; after a second it leaves it behind. `work` must therefore hold all that C reads.
    """

    def attempt() -> T:
        outer, _thread.cancel = _thread.cancel, cancel
        try:
            return work()
        finally:
            _thread.cancel = outer

    if threading.current_thread() is not threading.main_thread():
        return attempt()

    results: list[T] = []
    failures: list[BaseException] = []
    done = threading.Event()

    def serve() -> None:
        try:
            results.append(attempt())
        except BaseException as cause:
            failures.append(cause)
        finally:
            done.set()

    def wait() -> None:
        while not done.wait(0.1):  # a signal that reaches another thread does not end a wait
            pass

    worker = threading.Thread(target=contextvars.copy_context().run, args=[serve], daemon=True)
    try:
        worker.start()
        wait()
    except BaseException:
        cancel()
        if worker.ident is not None:
            wait()
        raise
    if failures:
        raise failures.pop()
    return results[0]
