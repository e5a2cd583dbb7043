"""What a run lends to a planner or a part in Python: library/hosted.h, and the kb_host."""

from __future__ import annotations

import ctypes
import functools
from ctypes import CFUNCTYPE, c_char_p, c_double, c_int, c_size_t, c_void_p
from typing import Any, NoReturn

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _native, _values
from ._values import Bools, Floats, address
from .errors import InputError, RunError
from .motion import Edges
from .problem import Problem

_INTERFACE = 1  # KB_PYTHON_INTERFACE

HostView = _native.struct(
    "kb_host",
    """ptr: problem; size: state_size; ptr: start; u64: seed; ptr: motions; size: max_motions;
    ptr: propagate random sample_state sample_motion report_plan measure""",
)
_HOST_FUNCTIONS = {
    "report_plan": CFUNCTYPE(c_int, c_void_p, c_size_t, c_size_t, *[c_void_p] * 4),
    "measure": CFUNCTYPE(c_int, c_void_p, c_char_p, c_double, c_void_p),
}


@functools.cache
def bind() -> ctypes.CDLL:
    """The library, with each member of its kb_hosted_functions as a function kb_hosted_MEMBER."""
    library, names = _native.library(), ("adopt", "borrow", "give_back", "roll_out", "credit")
    library.kb_python_functions.restype = ctypes.POINTER(c_void_p)
    table = library.kb_python_functions(_INTERFACE)
    if not table:
        raise RunError("the Python package kinobench is of another release than the library")
    for i, name in enumerate(names):
        setattr(library, f"kb_hosted_{name}", CFUNCTYPE(c_int)(table[i]))
    return library


def spread(value: ArrayLike, name: str, shape: tuple[int, ...]) -> Floats:
    """A contiguous copy, broadcast to that shape."""
    array = _values.floats(value, name)
    try:
        return np.array(np.broadcast_to(array, shape), order="C")
    except ValueError:
        raise InputError(f"`{name}` has the shape {array.shape}; it must be {shape}") from None


class BorrowedProblem(Problem):
    """The problem of one search, which in an episode is the world as it has been sensed so far."""

    def __init__(self, view: int) -> None:
        super().__init__(_calls.make("scenario", "kb_hosted_borrow", c_void_p(view)))
        self._lent = self._scenario
        self._host: Host | None = None

    def give_back(self) -> None:
        _native.library().kb_hosted_give_back(self._lent)
        self._returned = True

    @property
    def _scenario(self) -> _calls.Handle:
        if hasattr(self, "_returned"):
            raise InputError("this belongs to a search that has ended")
        return self._handle

    @_scenario.setter
    def _scenario(self, handle: _calls.Handle) -> None:
        self._handle = handle

    def propagate(
        self, states: ArrayLike, controls: ArrayLike, durations: ArrayLike, **options: bool
    ) -> Edges:
        """A planner's edges count, whichever way it asks."""
        counted = self._host.propagate(states, controls, durations) if self._host else None
        if counted is not None and not any(options.values()):
            return counted
        return super().propagate(states, controls, durations, **options)

    def goal_distance(self, states: ArrayLike) -> Floats:
        _ = self._scenario
        return super().goal_distance(states)

    def _run(self, function: str, request: Any) -> NoReturn:
        raise InputError("a search's own problem cannot be solved or refined; load another")


class Host:
    def __init__(self, host: int) -> None:
        self.address = c_void_p(host)
        self.view = HostView.from_address(host)
        self.problem = BorrowedProblem(self.view.problem)
        self.problem._host = self

    def call(self, name: str, *arguments: object) -> None:
        _ = self.problem._scenario  # the host lasts as long
        error = _native.Error()
        function = _HOST_FUNCTIONS[name](getattr(self.view, name))
        if function(self.address, *arguments, ctypes.byref(error)) != 0:
            raise InputError(error.message.decode(errors="replace"))

    def roll_out(
        self, starts: Floats, controls: Floats, durations: Floats, shape: tuple[int, ...]
    ) -> tuple[Floats, Bools, Floats, Floats, Floats]:
        """The arrays of `Edges`, in that shape: (count,) or (count, length)."""
        states, valid = np.empty((*shape, starts.shape[1])), np.empty(shape, np.bool_)
        costs, arrival_costs, arrival_durations = (np.empty(shape) for _ in range(3))
        arrays = starts, controls, durations, valid, states, costs, arrival_costs, arrival_durations
        rollouts = (c_size_t * 10)(*(*shape, 1)[:2], *map(address, arrays))  # a kb_rollouts
        _calls.call("kb_hosted_roll_out", self.address, self.problem._scenario, rollouts)
        return states, valid, costs, arrival_costs, arrival_durations

    def propagate(self, states: ArrayLike, controls: ArrayLike, durations: ArrayLike) -> Edges:
        starts, held, spans = _values.broadcast(
            states=_values.rows(states, "states", self.problem.state_size),
            controls=_values.rows(controls, "controls", len(self.problem.controls)),
            durations=_values.vector(durations, "durations"),
        )
        return Edges(*self.roll_out(starts, held, spans, spans.shape))
