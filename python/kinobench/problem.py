"""Loading a problem, and all that is asked of one."""

from __future__ import annotations

import ctypes
from collections.abc import Mapping
from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _native, _values, robots
from ._calls import Cancel, Handle
from ._values import Choice, Floats, PathLike, address, copied, frozen
from .execution import Controller, Execution, execute
from .motion import Edges, Validity, edges_of, validity_of
from .plan import Plan, Result, Verdict, plan_def, result_of, verdict_of
from .robots import Robot
from .spaces import Goal, Space, goals_at, space_at

if TYPE_CHECKING:
    from .gym import Env

# A batch of more steps than this may take long enough to want Ctrl-C, on the slowest engine too.
_LONG_BATCH_STEPS = 200_000


class Problem(_values.Entry):
    """A robot, its world, its start and its goals, from `load`.

    It never changes, so any number of threads may use it at once.
    """

    def __init__(
        self, scenario: Handle, keys: Mapping[str, Any] | None = None, calls_back: bool = False
    ) -> None:
        self._keys = keys  # that load it again; None after a solver's update
        self._scenario = scenario
        self._calls_back = calls_back  # to its robot's function
        self._idle: list[Handle] = []  # copies, since one propagates for one thread at a time
        library = _native.library()
        self._view_address: int = library.kb_scenario_problem(scenario)
        self._view = view = _native.ProblemView.from_address(self._view_address)

        self.name: str = view.name.decode(errors="replace")
        self.robot: str = view.robot.decode(errors="replace")
        self.cost: str = view.cost.decode()  # its kind, such as "time"
        self.states: Space = space_at(view.states)
        self.controls: Space = space_at(view.controls)
        size = len(self.states)
        # Of a whole state: the named coordinates, then any that are a rigid-body engine's own.
        self.state_size: int = library.kb_scenario_state_size(scenario)
        self.position_size: int = view.position_size  # how many leading coordinates are a position
        self.start: Floats = frozen(copied(view.start, size))
        self.goals: tuple[Goal, ...] = goals_at(self._view_address, size)
        self.weights: Floats = frozen(copied(view.weights, size))  # of the metric
        self.time_step: float = view.time_step
        self.min_steps: int = view.min_steps  # of a random edge
        self.max_steps: int = view.max_steps
        self._widths = size, self.state_size
        self._control_size = len(self.controls)

    def __repr__(self) -> str:
        states, controls = (", ".join(space.names) for space in (self.states, self.controls))
        return f"<Problem {self.name}: {self.robot} with states {states} and controls {controls}>"

    def __reduce__(self) -> tuple[Any, ...]:
        return load, (self._entry(),)

    def __deepcopy__(self, memo: object = None) -> Problem:
        return self

    __copy__ = __deepcopy__

    def _entry(self) -> Mapping[str, Any]:
        if self._keys is None:
            raise TypeError(
                "a problem that a solver has updated cannot be pickled or be in a suite"
            )
        return {"name": self.name, **self._keys}

    def solve(
        self,
        planner: Choice | type = "sst",
        *,
        time: float | None = None,
        iterations: int | None = None,
        steps: int | None = None,
        seed: int = 1,
        stop_first: bool = False,
        explain: bool = False,
        **parameters: Any,
    ) -> Result:
        """One run, with the result of `kinobench solve`.

        It ends at the first of its limits, by default after a second, or with `stop_first` at its
        first plan. The planner may be a subclass of `Planner`. Other keywords are its parameters,
        `refine`, and functions for `controls`, `states` or `heuristic`. With `explain`, an
        unsolved result has a `diagnosis`.
        """
        from . import _bridge  # which imports this module

        request = _native.define(
            _native.SolveDef, stop_first=bool(stop_first), **_budget(time, iterations, steps, seed)
        )
        request.explain = bool(explain)
        _bridge.choose(request, planner, parameters)
        return self._run("kb_scenario_solve", request)

    def refine(
        self,
        plan: Plan | PathLike,
        optimiser: Choice | None = None,
        *,
        time: float | None = None,
        iterations: int | None = None,
        steps: int | None = None,
        seed: int = 1,
        **parameters: Any,
    ) -> Result:
        """Makes a plan cheaper, or repairs an invalid one, as `kinobench refine` does.

        It ends when the optimiser has converged or at the first limit, by default after 10 seconds.
        """
        name, settings = _values.chosen(optimiser, "optimiser", parameters)
        guess, ends = plan_def(plan, self), None
        request = _native.define(
            _native.RefineDef,
            plan=ctypes.addressof(guess),
            optimiser=name,
            parameters=settings,
            **_budget(time, iterations, steps, seed),
        )
        if isinstance(plan, Plan) and len(plan.states) == guess.edge_count > 0:
            ends = self._state_rows(plan.states)
            request.states, request.state_size = address(ends), ends.shape[1]
        request.needs = guess, ends
        return self._run("kb_scenario_refine", request)

    def check(self, plan: Plan | PathLike) -> Verdict:
        """Replays a plan's controls from this problem's start. Of a file, its claims count too."""
        return verdict_of(self._make("judgement", "kb_scenario_check", plan_def(plan, self)))

    def controller(
        self, plan: Plan | PathLike, name: Choice = "lqr", *, seed: int = 1, **parameters: Any
    ) -> Controller:
        """Feedback that keeps a robot on a plan. Keywords are the controller's parameters."""
        return Controller(self, plan, name, seed=seed, **parameters)

    def execute(self, plan: Plan | PathLike, controller: Choice = "lqr", **keys: Any) -> Execution:
        """Drives a plan on a robot that differs from this one, as `kinobench execute` does.

        Keywords are the keys of a set of trials, such as `engine`, `parameters` and `noise`.
        """
        return execute(self, plan, {"controller": controller, **keys})

    def propagate(
        self,
        states: ArrayLike,
        controls: ArrayLike,
        durations: ArrayLike,
        *,
        explain: bool = False,
        trace: bool = False,
    ) -> Edges:
        """Holds each control from its state for its duration, as the planners do.

        Each argument has a row an edge, or one for all. `explain` gives the reasons of failures,
        and `trace` every step too; both are many times slower.
        """
        starts, held, spans = _values.broadcast(
            states=self._state_rows(states),
            controls=_values.rows(controls, "controls", self._control_size),
            durations=_values.vector(durations, "durations"),
        )
        request = _native.define(
            _native.EdgesDef,
            count=len(spans),
            states=address(starts),
            state_size=starts.shape[1],
            controls=address(held),
            control_size=held.shape[1],
            durations=address(spans),
            explain=bool(explain),
            trace=bool(trace),
        )
        request.needs = starts, held, spans
        seconds = len(spans) and len(spans) * spans.item(0)  # roughly; a sum is slow
        if not self._calls_back and seconds <= _LONG_BATCH_STEPS * self.time_step:
            return self._propagate(request)
        request.flag = cancel = Cancel()
        request.cancel = cancel.address
        return _calls.interruptibly(lambda: self._propagate(request), cancel)

    def test_states(self, states: ArrayLike) -> Validity:
        """Whether each state is within bounds and free of collision, and its clearance."""
        made = self._make("validity", "kb_scenario_test_states", self._states_def(states))
        return validity_of(made.read(_native.Validity))

    def goal_distance(self, states: ArrayLike) -> Floats:
        """How far each state is outside the nearest goal: 0 inside."""
        rows = self._state_rows(states)
        measure = _native.GoalDistance(self._view.goal_distance)
        return np.array([measure(self._view_address, address(row)) for row in rows])

    def env(self, **options: Any) -> Env:
        """This problem as a Gymnasium environment, with the options of `kinobench.gym.Env`."""
        from .gym import Env

        return Env(self, **options)

    def _state_rows(self, states: ArrayLike) -> Floats:
        return _values.rows(states, "states", *self._widths, columns=self.states.names)

    def _states_def(self, states: ArrayLike, kind: Any = _native.StatesDef) -> Any:
        rows = self._state_rows(states)
        made = _native.define(kind, count=len(rows), states=address(rows), state_size=rows.shape[1])
        made.needs = rows
        return made

    def _make(self, kind: str, function: str, request: Any) -> Handle:
        """Calls a function that only reads the scenario."""

        def work() -> Handle:
            return _calls.make(kind, function, self._scenario, ctypes.byref(request), needs=self)

        return _calls.interruptibly(work) if self._calls_back else work()

    def _copy(self) -> Handle:
        return _calls.make("scenario", "kb_scenario_copy", self._scenario, needs=self._scenario)

    def _run(self, function: str, request: Any) -> Result:
        request.flag = cancel = Cancel()
        request.cancel = cancel.address
        solution = _calls.interruptibly(
            lambda: _calls.make("solution", function, self._copy(), ctypes.byref(request)), cancel
        )
        return result_of(solution.read(_native.Solution), self)

    def _propagate(self, request: Any) -> Edges:
        try:
            scenario = self._idle.pop()
        except IndexError:
            scenario = self._copy()
        made = _calls.make("propagation", "kb_scenario_propagate", scenario, ctypes.byref(request))
        self._idle.append(scenario)
        return edges_of(
            made.read(_native.Propagation), request.explain or request.trace, request.trace
        )


def _budget(time: object, iterations: object, steps: object, seed: object) -> dict[str, float]:
    return {
        "seconds": _values.seconds(time, "time"),
        "iterations": _values.limit(iterations, "iterations"),
        "steps": _values.limit(steps, "steps"),
        "seed": _values.whole(seed, "seed"),
    }


def load(
    problem: PathLike | Mapping[str, Any] | Problem | None = None, /, **overrides: Any
) -> Problem:
    """Reads a built-in problem, a file, or a dict of keys. Keywords override the problem's keys."""
    from . import _bridge  # which imports this module

    _bridge.adopt()
    if problem is None:
        problem = {}
    elif isinstance(problem, Problem):
        problem = problem._entry()
    elif not isinstance(problem, Mapping):
        problem = {"use": _values.name_or_file(problem, "problem")}
    keys = _values.merged(problem, overrides)
    robot = keys.get("robot")
    if callable(robot):
        raise TypeError("`robot` must be kinobench.Robot(function, states=..., controls=...)")
    given = robot if isinstance(robot, Robot) else None
    if given:
        del keys["robot"]
    keys = _values.plain(keys)
    request = _native.define(_native.ScenarioDef, yaml=_values.yaml(keys))
    callback = None
    if given:
        request.needs = dynamics = given._dynamics()
        request.dynamics, keys["robot"] = ctypes.addressof(dynamics), given
        callback = dynamics.needs

    def work() -> Problem:
        robots.calls.made = False
        scenario = _calls.make(
            "scenario", "kb_scenario_load", ctypes.byref(request), needs=callback
        )
        return Problem(scenario, keys, calls_back=robots.calls.made)

    return _calls.interruptibly(work)
