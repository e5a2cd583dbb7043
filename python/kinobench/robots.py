"""A robot whose equations of motion are a Python function."""

from __future__ import annotations

import copy
import ctypes
import inspect
import math
import os
import sys
import threading
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from . import _batches, _calls, _native, _values
from ._terms import Untraceable
from ._tracing import Tracer
from ._values import Floats, address, copied
from .errors import InputError, warn

# Past this, NumPy's own products of matrices are about as fast as the equations.
_MAX_TERMS = 5000
_ATTITUDE = ("qw", "qx", "qy", "qz")

calls = threading.local()  # its `made` is set whenever the library calls a robot's function


def _coordinates(space: object, what: str) -> tuple[list[str], Floats]:
    """The names, and some rows within whatever bounds are plain numbers."""
    if not isinstance(space, Mapping) or not space:
        raise InputError(f'`{what}` must be a dict of names and bounds, such as {{"a": [-1, 1]}}')
    random = np.random.default_rng(len(what))
    names: list[str] = []
    columns: list[Floats] = []
    for name, value in space.items():
        kind = value.get("type") if isinstance(value, Mapping) else value
        if kind == "attitude":
            turns = random.standard_normal((4, _batches.PROBE_ROWS))
            names += _ATTITUDE
            columns += list(turns / np.linalg.norm(turns, axis=0))
            continue
        bounds = [value.get("min"), value.get("max")] if isinstance(value, Mapping) else value
        try:
            low, high = map(float, bounds)
        except (TypeError, ValueError):
            low, high = -math.pi, math.pi
        names.append(name)
        columns.append(low + (high - low) * random.random(_batches.PROBE_ROWS))
    return names, np.stack(columns, axis=1)


class Robot(_values.Entry):
    """The `robot` of a problem, from `function(state, control)`, which gives each state's rate.

    The function takes one state and one control, or rows of them, and `parameters` as keywords. It
    is traced into equations if it can be, and is otherwise called for a batch at a time. `trace`
    insists on one or the other. The other arguments are those of a robot by its equations; but
    `top_speed`, which the position never passes, is for a function that is not traced.
    """

    def __init__(
        self,
        function: Callable[..., Any],
        *,
        states: Mapping[str, Any],
        controls: Mapping[str, Any],
        shape: Mapping[str, Any] | Sequence[Mapping[str, Any]] | None = None,
        parameters: Mapping[str, float] | None = None,
        name: str | None = None,
        top_speed: float | None = None,
        trace: bool | None = None,
    ) -> None:
        if not callable(function):
            raise TypeError(f"a robot needs a function, not {type(function).__name__}")
        self.function = function
        self.name = name or getattr(function, "__name__", type(function).__name__).strip("<>")
        self._parameters = {key: _values.real(v, key) for key, v in (parameters or {}).items()}
        keys = {"name": self.name, "parameters": self._parameters, "states": states}
        keys |= {"controls": controls, "shape": shape}
        self._keys = {key: value for key, value in _values.plain(keys).items() if value}
        state_names, x = _coordinates(self._keys.get("states"), "states")
        control_names, u = _coordinates(self._keys.get("controls"), "controls")
        self._samples = x, u
        probe = _batches.Probe(function, x, u, self._parameters)

        if trace is not False:
            tracer = Tracer(function, (state_names, control_names), self._parameters, x, u)
            self._keys |= self._trace(tracer, probe, insist=bool(trace))
        if not self.traced and top_speed is not None:
            self._keys["top_speed"] = _values.real(top_speed, "top_speed")

    @property
    def traced(self) -> bool:
        return "equations" in self._keys

    def __repr__(self) -> str:
        return f"<Robot {self.name}, {'traced' if self.traced else 'called in batches'}>"

    def to_dict(self) -> dict[str, Any]:
        """A traced robot as the value of a problem's key `robot`, which needs no Python."""
        if not self.traced:
            raise InputError(f"{self.name} is not traced, so it has no equations")
        return copy.deepcopy(self._keys)

    def _trace(self, tracer: Tracer, probe: _batches.Probe, insist: bool) -> dict[str, Any]:
        reasons = []
        for way, expected in probe.answers.items():
            try:
                return tracer.trace(
                    way is _batches.by_rows, expected, 50_000 if insist else _MAX_TERMS
                )
            except Untraceable as reason:
                reasons.append(reason)
        message = f"{self.name} cannot be traced, because {reasons[0]}"
        if insist:
            raise InputError(message) from reasons[0].__cause__
        advice = "so it is called in batches, which is slower; trace=False says that this is meant"
        warn(f"{message}; {advice}")
        return {}

    def _entry(self) -> object:
        """In a suite, whose runs are other processes, a function is known by its file."""
        if self.traced:
            return self._keys
        for module in (inspect.getmodule(self.function), *list(sys.modules.values())):
            path = getattr(module, "__dict__", {}).get("__file__")
            names = [key for key, value in vars(module).items() if value is self] if path else []
            if names and module is not sys.modules["__main__"]:
                return {"python": f"{os.path.abspath(str(path))}:{names[0]}"}
        raise InputError(
            f"{self.name} is not traced, so a suite's runs must import it: define it at the top of "
            'a file of its own, and import it or write {"python": "FILE.py:NAME"}'
        )

    def _dynamics(self, fail: Callable[[BaseException], None] = _calls.fail_call) -> Any:
        """A kb_dynamics_def, which holds what it points to."""
        made = _native.define(_native.DynamicsDef, robot=_values.yaml(self._keys))
        made.needs = None
        if self.traced:
            return made
        x, u = self._samples
        rates_of = _batches.Probe(self.function, x, u, self._parameters).fastest()
        names, width, control_width = list(self._parameters), x.shape[1], u.shape[1]

        def serve(_: int, values: int, count: int, states: int, controls: int, room: int) -> None:
            rates, calls.made = None, True
            try:
                if not _calls.call_has_failed():
                    given = copied(values, len(names)).tolist() if names else ()
                    inputs = (
                        copied(states, (count, width)),
                        copied(controls, (count, control_width)),
                    )
                    with np.errstate(all="ignore"):
                        rates = rates_of(*inputs, dict(zip(names, given, strict=True)))
            except BaseException as cause:
                fail(cause)
            rates = (
                np.full((count, width), np.nan) if rates is None else np.ascontiguousarray(rates)
            )
            ctypes.memmove(room, address(rates), rates.nbytes)

        made.needs = callback = _native.RatesFunction(serve)
        made.rates = ctypes.cast(callback, ctypes.c_void_p)
        return made
