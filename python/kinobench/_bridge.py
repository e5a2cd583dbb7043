"""Lends this interpreter to kinobench: the kb_interpreter of problems/plugins/python.h."""

from __future__ import annotations

import ctypes
import functools
import json
import os
import random
import signal
import sys
from collections.abc import Callable, Mapping
from ctypes import CFUNCTYPE, c_char_p, c_int, c_size_t, c_void_p
from typing import Any

import numpy as np

from . import _calls, _defs, _hosted, _native, _values, sources
from ._callbacks import BAD_INPUT, FAILED, Registry, callback, explain
from .errors import InputError
from .robots import Robot
from .sources import Source

_Reader = CFUNCTYPE(c_int, c_void_p, c_char_p, c_void_p, c_void_p, c_void_p)
_sources = Registry()
_program: bytes | None = None  # that this process stands in for


def _open(path: bytes, text: int, size: int, reader: Any, context: int, out: int) -> None:
    def read(name: str) -> bytes | None:
        data, length, error = c_void_p(), c_size_t(), _native.Error()
        if reader(context, os.fsencode(name), *map(ctypes.byref, (data, length, error))) != 0:
            raise InputError(f"{name}: {error.message.decode(errors='replace')}")
        return ctypes.string_at(data, length.value) if data else None

    _sources.lend(Source(os.fsdecode(path), ctypes.string_at(text, size), read), out)


def _load(key: int) -> None:
    """What a module draws as it is imported is the same for every run."""
    if _program:
        _seed_globals(0)
    _sources[key].load()


def _seed_globals(seed: int) -> None:
    random.seed(seed)
    np.random.seed(seed % 2**32)
    if manual_seed := getattr(sys.modules.get("torch"), "manual_seed", None):
        manual_seed(seed)


def _apart(work: Callable[[], _defs.Description]) -> _defs.Description:
    """In a child process. Every run is a fork of this one, and libraries that have started threads
    or opened a GPU do not outlive a fork."""
    readable, writable = os.pipe()
    child = os.fork()
    if child == 0:
        try:
            os.dup2(os.open(os.devnull, os.O_RDONLY), 0)
            os.dup2(2, 1)
            try:
                answer = work()
            except BaseException as cause:
                answer = {"error": explain(cause)}
            os.write(writable, json.dumps(answer).encode() + b"\n")
        finally:
            os._exit(0)
    os.close(writable)
    with open(readable, "rb") as pipe:
        line = pipe.readline()
    code = os.waitstatus_to_exitcode(os.waitpid(child, 0)[1])
    if not line:
        ending = f"signal {-code} ({signal.strsignal(-code)})" if code < 0 else f"the code {code}"
        raise InputError(f"importing it ended Python, with {ending}")
    found: _defs.Description = json.loads(line)
    if "error" in found:
        raise InputError(found["error"])
    return found


def _define_search(kind: str, source: Source, name: str) -> Any:
    def describe() -> _defs.Description:
        return _defs.describe(kind, source.get(name))

    def find(seed: int) -> Any:
        thing = source.get(name)
        if _program:
            _seed_globals(seed)
        return thing

    return _defs.make_def(kind, name, _apart(describe) if _program else describe(), find)


def _define_robot(source: Source, name: str) -> Any:
    """In this process, since reading a problem already moves its robot."""
    if _program:
        _seed_globals(0)
    robot = source.get(name)
    if not isinstance(robot, Robot):
        raise InputError(
            f"{name} is a {type(robot).__name__}, but must be a kinobench.Robot, which has the "
            "states and the controls too"
        )
    return robot._dynamics(_end_process if _program else _calls.fail_call)


def _end_process(cause: BaseException) -> None:
    """A robot has no way to report a failure, so it crashes its run."""
    print(f"the robot's function raised {explain(cause)}", file=sys.stderr, flush=True)
    os._exit(FAILED)


# For each kind of thing that a file may define: gives its struct, from the source and its name.
_KINDS: dict[str, Callable[[Source, str], Any]] = {
    kind: functools.partial(_define_search, kind) for kind in ("planner", *_defs.PART_KINDS)
}
_KINDS["robot"] = _define_robot


def _define(key: int, kind: bytes, name: bytes, out: int) -> None:
    source = _sources[key]
    source.defs.append(_KINDS[kind.decode()](source, os.fsdecode(name)))
    c_void_p.from_address(out).value = ctypes.addressof(source.defs[-1])


_FUNCTIONS = (
    callback(_open, c_char_p, c_void_p, c_size_t, _Reader, c_void_p, c_void_p, status=BAD_INPUT),
    callback(_define, c_void_p, c_char_p, c_char_p, c_void_p, status=BAD_INPUT),
    callback(_load, c_void_p),
    CFUNCTYPE(None, c_void_p)(lambda key: _sources.pop(key).close()),
)


class _Interpreter(ctypes.Structure):
    _fields_ = (("program", c_char_p), ("functions", c_void_p * 4))


_interpreter = _Interpreter(None, tuple(ctypes.cast(f, c_void_p) for f in _FUNCTIONS))

# The library may close a source while Python shuts down, when this module is gone.
ctypes.pythonapi.Py_IncRef(ctypes.py_object((_interpreter, _FUNCTIONS)))


def adopt(program: bytes | None = None) -> None:
    """From now on, the library reads files of Python."""
    global _program
    _program = _interpreter.program = program or _program
    _hosted.bind().kb_hosted_adopt(ctypes.byref(_interpreter))


def choose(request: Any, planner: object, parameters: Mapping[str, Any]) -> None:
    """Fills in a kb_solve_def or a kb_solver_def, which then keeps alive what it points to.

    The planner may be a class, a part a function, and either of them "FILE.py:NAME".
    """
    entry = _values.merged(
        planner if isinstance(planner, Mapping) else {"use": planner}, parameters
    )
    if "use" not in entry and "python" in entry:
        entry["use"] = entry.pop("python")
    files = functools.cache(sources.from_disk)

    def define(kind: str, key: str) -> list[Any]:
        thing = entry.get(key)
        if isinstance(thing, str) and ".py:" in thing:
            path, _, name = thing.rpartition(":")
            thing = files(path).get(name)
        elif not callable(thing):
            return []
        name = _defs.name_of(thing)
        if any(entry.get(other) == _defs.c_name(name).decode() for other in _defs.PART_KINDS):
            name = f"{kind}-{name}"
        made = _defs.make_def(kind, name, _defs.describe(kind, thing), lambda seed: thing)
        entry[key] = made.name.decode()
        return [made]

    planners = define("planner", "use")
    if planners:  # whose name a built-in may have
        entry["use"] = f"py-{entry['use']}"[:40]
        planners[0].name = entry["use"].encode()
    parts = [made for kind in _defs.PART_KINDS for made in define(kind, kind)]
    request.lists = [_defs.def_list(defs) if defs else None for defs in (planners, parts)]
    request.planners, request.parts = (each and ctypes.addressof(each) for each in request.lists)
    request.planner, request.parameters = _values.chosen(entry, "planner", {})
