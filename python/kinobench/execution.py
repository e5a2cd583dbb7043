"""Feedback that keeps a robot on a plan, and trials of it. See docs/guides/execution.md."""

from __future__ import annotations

import ctypes
import threading
from collections.abc import Mapping
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _native, _values
from ._values import Bools, Choice, Floats, PathLike, address, copied
from .plan import Plan, plan_def

if TYPE_CHECKING:
    from .problem import Problem


class Controller:
    """From `Problem.controller`. Call it with the time since the plan's start and the robot's
    state, once a `period`, for the control to hold until then. An earlier time begins again."""

    def __init__(
        self,
        problem: Problem,
        plan: Plan | PathLike,
        name: Choice = "lqr",
        *,
        seed: int = 1,
        **parameters: Any,
    ) -> None:
        kind, settings = _values.chosen(name, "controller", parameters)
        tracked = plan_def(plan, problem)
        request = _native.define(
            _native.ControllerDef,
            plan=ctypes.addressof(tracked),
            controller=kind,
            parameters=settings,
            seed=_values.whole(seed, "seed"),
        )
        request.needs = tracked
        self.problem = problem
        self._handle = problem._make("controller", "kb_controller_create", request)
        self._lock = threading.Lock()

    def __call__(self, time: float, state: ArrayLike) -> Floats:
        when, sensed = _values.real(time, "time"), _values.vector(state, "state")
        control = np.empty(self.problem._control_size)
        with self._lock:
            _calls.call(
                "kb_controller_control",
                self._handle,
                ctypes.c_double(when),
                ctypes.c_void_p(address(sensed)),
                ctypes.c_size_t(len(sensed)),
                ctypes.c_void_p(address(control)),
            )
        return control


@dataclass(frozen=True, eq=False)
class Execution:
    """What became of each trial."""

    trials: int
    succeeded: int
    arrived: Bools
    seconds: Floats  # when it arrived or failed
    tracking_errors: Floats
    least_clearances: Floats
    reasons: list[str | None]
    parameters: dict[str, Floats]  # the true robot's values of those that were given

    def __repr__(self) -> str:
        return f"<Execution: {self.succeeded} of {self.trials} arrived>"


def execute(problem: Problem, plan: Plan | PathLike, keys: Mapping[str, Any]) -> Execution:
    driven, cancel = plan_def(plan, problem), _calls.Cancel()
    request = _native.define(
        _native.ExecuteDef,
        plan=ctypes.addressof(driven),
        yaml=_values.yaml(_values.plain(keys)),
        cancel=cancel.address,
    )
    request.needs = driven, cancel
    made = _calls.interruptibly(
        lambda: _calls.make(
            "execution", "kb_scenario_execute", problem._scenario, ctypes.byref(request)
        ),
        cancel,
    )
    found = made.read(_native.Execution)
    count, width = found.trials, found.parameter_count
    drawn = copied(found.parameters, (count, width))
    return Execution(
        count,
        found.succeeded,
        copied(found.arrived, count, np.bool_),
        copied(found.seconds, count),
        copied(found.tracking_errors, count),
        copied(found.least_clearances, count),
        [_values.decoded(reason) for reason in found.reasons[:count]],
        {name.decode(): drawn[:, i] for i, name in enumerate(found.parameter_names[:width])},
    )
