"""A planner that lives between calls, for replanning."""

from __future__ import annotations

import contextlib
import ctypes
import json
import threading
from collections.abc import Iterator, Mapping, Sequence
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _bridge, _calls, _native, _values
from ._values import Choice, address
from .errors import InputError
from .plan import Plan, Result, result_of
from .problem import Problem

_STOP_REASONS = (None, "limit", "solved", "cancelled", "exhausted", "failed")


def _check_keys(given: object, what: str, required: set[str], optional: set[str]) -> None:
    if not isinstance(given, Mapping):
        raise TypeError(f"{what} must be a dict, not {type(given).__name__}")
    if missing := required - set(given):
        raise InputError(f'{what} needs "{min(missing)}"')
    if unknown := set(given) - required - optional:
        known = ", ".join(sorted(required | optional))
        raise InputError(f'unknown key "{unknown.pop()}" for {what}; the keys are {known}')


def _goal_def(problem: Problem, goal: Mapping[str, Any], held: list[object]) -> Any:
    _check_keys(goal, "a goal", {"state", "radius"}, {"terminal_cost"})
    state, names = goal["state"], problem.states.names
    if isinstance(state, Mapping):
        _check_keys(state, "a goal's state", set(), set(names))
        state = [state.get(name) for name in names]
    ignored = np.array([value is None for value in state], np.bool_)
    values = _values.vector([0 if value is None else value for value in state], "state")
    held += ignored, values
    return _native.define(
        _native.GoalDef,
        state=address(values),
        state_size=len(values),
        radius=_values.real(goal["radius"], "radius"),
        terminal_cost=_values.real(goal.get("terminal_cost", 0), "terminal_cost"),
        ignored=address(ignored),
    )


def _path_rows(path: Sequence[Mapping[str, Any]]) -> Any:
    if not path:
        raise InputError("`path` is empty; it needs a point")
    rows = (ctypes.c_double * 4 * len(path))()
    for row, point in zip(rows, path, strict=True):
        _check_keys(point, "a point of a path", {"t", "center"}, set())
        center = tuple(_values.rows(point["center"], "center", 2, 3).flat)
        row[:] = (_values.real(point["t"], "t"), *center, 0)[:4]
    return rows


def _facet_members(obstacle: Mapping[str, Any], held: list[object]) -> dict[str, Any]:
    members: dict[str, Any] = {"hollow": bool(obstacle.get("hollow"))}
    key, width = ("vertices", 3) if obstacle["type"] == "mesh" else ("points", 2)
    if key in obstacle:
        held.append(points := _values.rows(obstacle[key], key, width))
        members |= {"points": address(points), "point_count": points.size // width}
    if "triangles" in obstacle:
        given = _values.rows(obstacle["triangles"], "triangles", 3)
        if not np.all((given >= 0) & (given < 2**32) & (given == np.floor(given))):
            raise InputError("triangles must count the vertices from 0")
        held.append(corners := given.astype(np.uint32))
        members |= {"triangles": corners.ctypes.data, "triangle_count": corners.size // 3}
    return members


def _obstacle_def(obstacle: Mapping[str, Any], held: list[object]) -> Any:
    if isinstance(obstacle, Mapping) and set(obstacle) == {"keep"}:
        if not isinstance(obstacle["keep"], int) or obstacle["keep"] < 1:
            raise InputError("keep must be an obstacle's number, from 1")
        return _native.define(_native.ObstacleDef, keep=obstacle["keep"])
    moves = isinstance(obstacle, Mapping) and "path" in obstacle
    required = {"type", "path" if moves else "center"}
    optional = {"size", "radius", "yaw", "height", "rpy", "quaternion"}
    if isinstance(obstacle, Mapping) and obstacle.get("type") in ("polygon", "mesh"):
        required -= {"center"}
        optional |= {"center", "points", "vertices", "triangles", "hollow"}
    _check_keys(obstacle, "an obstacle", required, optional | ({"repeat"} if moves else set()))
    motion = {}
    if moves:
        held.append(rows := _path_rows(obstacle["path"]))
        repeat = bool(obstacle.get("repeat"))
        motion = {"path": ctypes.addressof(rows), "path_count": len(rows), "repeat": repeat}

    def triple(key: str) -> tuple[float, ...]:
        return tuple(_values.rows(obstacle.get(key, [0, 0]), key, 2, 3).flat)

    numbers = {key: _values.real(obstacle.get(key, 0), key) for key in ("radius", "yaw", "height")}
    center = triple("center")[:3]
    if obstacle["type"] == "polygon" and len(center) == 2:
        center = (*center, numbers["height"] / 2)
    turns = {
        key: tuple(_values.rows(obstacle[key], key, size).flat)[:size]
        for key, size in (("rpy", 3), ("quaternion", 4))
        if key in obstacle
    }
    return _native.define(
        _native.ObstacleDef,
        type=_values.text(obstacle["type"], "type"),
        center=center,
        sides=triple("size")[:3],
        **numbers,
        **motion,
        **turns,
        **_facet_members(obstacle, held),
    )


class Solver:
    """Every plan that it gives has passed the checker for its present start, goals and obstacles.

    One thread uses it at a time, but any may call `cancel`.
    """

    def __init__(
        self, problem: Problem, planner: Choice | type = "sst", *, seed: int = 1, **parameters: Any
    ) -> None:
        request = _native.define(_native.SolverDef, seed=_values.whole(seed, "seed"))
        _bridge.choose(request, planner, parameters)
        self._solver = _calls.interruptibly(
            lambda: _calls.make(
                "solver",
                "kb_solver_create",
                problem._scenario,
                ctypes.byref(request),
                needs=(problem, request),
            )
        )
        self._view = _native.SolverView.from_address(
            _native.library().kb_solver_inspect(self._solver)
        )
        self._callback = problem._scenario._needs
        self._lock = threading.Lock()
        self.problem = problem  # with the updates
        self.parameters: dict[str, Any] = json.loads(self._view.parameters)

    @property
    def stopped(self) -> str | None:
        """Why the last advance ended: "limit", "solved", "cancelled", "exhausted" or "failed"."""
        return _STOP_REASONS[int(self._view.stopped)]

    @property
    def kept_tree(self) -> bool:
        """By the last update."""
        return bool(self._view.kept_tree)

    @property
    def best(self) -> Result:
        """Its counts are since the solver was made."""
        with self._alone():
            return self._result(0)

    @property
    def plans(self) -> list[Plan]:
        """The best plan, then any alternates."""
        with self._alone():
            results = [self._result(rank) for rank in range(self._view.plan_count)]
        return [result.plan for result in results if result.plan]

    def advance(
        self, *, time: float | None = None, iterations: int | None = None, stop_first: bool = False
    ) -> Result:
        """Searches on until the first of these limits, by default for a second."""
        request = _native.define(
            _native.AdvanceDef,
            seconds=_values.seconds(time, "time"),
            iterations=_values.limit(iterations, "iterations"),
            stop_first=bool(stop_first),
        )

        def work() -> Result:
            with self._alone():
                _calls.call("kb_solver_advance", self._solver, ctypes.byref(request))
                return self._result(0)

        return _calls.interruptibly(work, self.cancel)

    def cancel(self) -> None:
        """Ends the advance that is under way, or else the next."""
        _native.library().kb_solver_cancel(self._solver)

    def update(
        self,
        *,
        start: ArrayLike | None = None,
        goals: Sequence[Mapping[str, Any]] | None = None,
        obstacles: Sequence[Mapping[str, Any]] | None = None,
        elapsed: float = 0,
        clamp: float = 0,
    ) -> Result:
        """Takes all of it or nothing, and gives what is left of the best plan.

        `elapsed` is how long the robot has followed that plan to `start`. A coordinate that is past
        a bound by at most `clamp` is moved onto it.
        """
        request = _native.define(
            _native.UpdateDef,
            elapsed=_values.real(elapsed, "elapsed"),
            clamp=_values.real(clamp, "clamp"),
        )
        request.needs = held = list[object]()
        if start is not None:
            state = _values.vector(start, "start")
            held.append(state)
            request.start, request.start_size = address(state), len(state)
        if goals is not None:
            if not goals:
                raise InputError("`goals` is empty; a problem needs a goal")
            balls = (_native.GoalDef * len(goals))(
                *(_goal_def(self.problem, g, held) for g in goals)
            )
            held.append(balls)
            request.goals, request.goal_count = ctypes.addressof(balls), len(balls)
        if obstacles is not None:
            shapes = (_native.ObstacleDef * len(obstacles))(
                *(_obstacle_def(obstacle, held) for obstacle in obstacles)
            )
            held.append(shapes)
            request.obstacles, request.obstacle_count = ctypes.addressof(shapes), len(shapes)
            request.clear_obstacles = True

        def work() -> Result:
            with self._alone():
                _calls.call("kb_solver_update", self._solver, ctypes.byref(request))
                own = ctypes.c_void_p(self._view.scenario)
                needs = self._callback
                copy = _calls.make("scenario", "kb_scenario_copy", own, needs=needs)
                self.problem = Problem(copy, None, self.problem._calls_back)
                return self._result(0)

        return _calls.interruptibly(work)

    @contextlib.contextmanager
    def _alone(self) -> Iterator[None]:
        if not self._lock.acquire(blocking=False):
            raise InputError("the solver is busy with another call; only `cancel` may be used")
        try:
            yield
        finally:
            self._lock.release()

    def _result(self, rank: int) -> Result:
        made = _calls.make("solution", "kb_solver_solution", self._solver, ctypes.c_size_t(rank))
        return result_of(made.read(_native.Solution), self.problem)
