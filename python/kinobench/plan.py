"""Plans, and what a run gives."""

from __future__ import annotations

import ctypes
import json
import math
from dataclasses import dataclass
from pathlib import Path
from typing import TYPE_CHECKING, Any, NamedTuple

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _native, _values
from ._values import Floats, PathLike, address, copied, frozen
from .errors import InputError

if TYPE_CHECKING:
    from .problem import Problem


class Trajectory(NamedTuple):
    """A row a time. A control is the one in force from then on."""

    times: Floats
    states: Floats
    controls: Floats


class Plan:
    """A list of controls, each held for a duration, from a problem's start. It never changes.

    `states`, which is optional, has the state where each edge ends, or NaN.
    """

    def __init__(
        self,
        problem: Problem,
        controls: ArrayLike,
        durations: ArrayLike,
        states: ArrayLike | None = None,
    ) -> None:
        width = len(problem.states)
        held, spans = _values.broadcast(
            controls=_values.rows(controls, "controls", len(problem.controls)),
            durations=_values.vector(durations, "durations"),
        )
        ends = np.full((len(held), width), np.nan)
        if states is not None:
            given = problem._state_rows(states)
            if len(given) != len(held):
                raise InputError(f"`states` has {len(given)} rows, for {len(held)} edges")
            ends[:] = given[:, :width]
        self.problem = problem
        self.controls: Floats = frozen(held.copy())
        self.durations: Floats = frozen(spans.copy())
        self.states: Floats = frozen(ends)
        self._json: str | None = None  # of a run's plan, as the library wrote it

    def __len__(self) -> int:
        return len(self.durations)

    def __bool__(self) -> bool:
        return True  # even the empty plan, of a start that is in its goal

    def __repr__(self) -> str:
        return f"<Plan for {self.problem.name}: {len(self)} edges, {self.duration:.6g} s>"

    @property
    def duration(self) -> float:
        return float(self.durations.sum())

    def sample(self, times: float | ArrayLike | None = None) -> Trajectory:
        """The motion at every multiple of a period and at its end, or at a list of times.

        The period is by default the problem's time step. Nothing is tested on the way.
        """
        when = _values.floats(self.problem.time_step if times is None else times, "times")
        plan = plan_def(self, self.problem)
        request = _native.define(_native.SampleDef, plan=ctypes.addressof(plan))
        if when.ndim == 0:
            request.period = _values.seconds(float(when), "times")
        else:
            when = _values.vector(when, "times")
            request.times, request.count = address(when), len(when)
        request.needs = plan, when
        made = self.problem._make("trajectory", "kb_scenario_sample", request)
        found = made.read(_native.Trajectory)
        states = copied(found.states, (found.count, found.state_size))
        return Trajectory(
            copied(found.times, found.count),
            np.ascontiguousarray(states[:, : len(self.problem.states)]),
            copied(found.controls, (found.count, found.control_size)),
        )

    def to_json(self) -> str:
        """The text of a plan's file, as `kinobench check` reads it."""
        if self._json is not None:
            return self._json
        edges = [
            {"control": control, "duration": duration}
            | ({"state": state} if all(map(math.isfinite, state)) else {})
            for control, duration, state in zip(
                self.controls.tolist(), self.durations.tolist(), self.states.tolist(), strict=True
            )
        ]
        names = {"format": 1, "problem": self.problem.name, "robot": self.problem.robot}
        return json.dumps(names | {"edges": edges}) + "\n"

    def save(self, path: PathLike) -> None:
        Path(path).write_text(self.to_json(), encoding="utf-8")


def plan_def(plan: Plan | PathLike, problem: Problem) -> Any:
    """A kb_plan_def of a plan or of its file, which holds what it points to."""
    if not isinstance(plan, Plan):
        return _native.define(_native.PlanDef, json=read_plan_file(plan))
    controls, durations = _values.broadcast(
        controls=_values.rows(plan.controls, "plan.controls", problem._control_size),
        durations=_values.vector(plan.durations, "plan.durations"),
    )
    made = _native.define(
        _native.PlanDef,
        edge_count=len(durations),
        durations=address(durations),
        controls=address(controls),
    )
    made.needs = controls, durations
    return made


def read_plan_file(path: PathLike) -> bytes:
    if not isinstance(path, str) and not hasattr(path, "__fspath__"):
        raise TypeError(f"`plan` must be a Plan or the path of one, not {type(path).__name__}")
    data = Path(path).read_bytes()
    if data.startswith((b"\xff\xfe", b"\xfe\xff")):
        data = data.decode("utf-16", errors="replace").encode()
    if b"\0" in data:
        raise InputError(f"{path} is not a plan: it has a NUL character")
    return data


@dataclass(frozen=True)
class Result:
    """What a run found. Its plan has passed the checker; without one, the cost is infinite."""

    solved: bool
    cost: float
    plan: Plan | None
    goal_distance: float  # the nearest that it came
    seconds: float
    iterations: int
    steps: int
    nodes: int
    diagnosis: dict[str, Any] | None = None  # why it is unsolved, after `explain=True`


def result_of(solution: Any, problem: Problem) -> Result:
    """Copies a kb_solution."""
    s, plan = solution, None
    if s.solved:
        count = s.edge_count
        controls = copied(s.controls, (count, s.control_size))
        states = copied(s.states, (count, s.state_size))[:, : len(problem.states)]
        plan = Plan(problem, controls, copied(s.durations, count), states if states.size else None)
        plan._json = _values.decoded(s.json)
    why = json.loads(s.diagnosis) if s.diagnosis else None
    return Result(
        s.solved, s.cost, plan, s.goal_distance, s.seconds, s.iterations, s.steps, s.nodes, why
    )


@dataclass(frozen=True)
class Verdict:
    """The checker's word on a plan. It is true if the plan is valid."""

    valid: bool
    cost: float  # infinite unless valid
    reason: str | None
    edge: int | None  # the index of the one at fault, if the fault is in one
    seconds: float | None  # into the plan, of the fault

    def __bool__(self) -> bool:
        return self.valid


def verdict_of(judgement: _calls.Handle) -> Verdict:
    j = judgement.read(_native.Judgement)
    if j.valid:
        return Verdict(True, j.cost, None, None, None)
    return Verdict(
        False, j.cost, _values.decoded(j.reason), j.edge - 1 if j.edge else None, j.seconds
    )
