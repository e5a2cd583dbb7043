"""Planners written in Python. docs/reference/python-planners.md is the manual."""

from __future__ import annotations

import functools
from collections.abc import Sequence
from dataclasses import dataclass
from typing import Any, TypeVar, cast

import numpy as np
from numpy.typing import ArrayLike

from . import _hosted, _values
from ._values import Bools, Floats, address, frozen
from .errors import InputError
from .guidance import CostToGo
from .motion import Edges
from .problem import Problem
from .tree import Tree

T = TypeVar("T", bool, int, float, str)


@dataclass(frozen=True)
class Declared:
    default: bool | int | float | str
    min: float | None = None
    max: float | None = None
    choices: tuple[str, ...] = ()
    help: str = ""


def parameter(
    default: T,
    *,
    min: float | None = None,
    max: float | None = None,
    choices: Sequence[str] = (),
    help: str = "",
) -> T:
    """Declares a planner's parameter that has a range, choices or a line of help."""
    return cast(T, Declared(default, min, max, tuple(choices), help))


@dataclass(frozen=True, eq=False)
class Rollouts:
    """Each array has a row a rollout, and in that an entry an edge, as `Edges` has.

    After an edge that fails, the rest are not propagated, and fail too.
    """

    controls: Floats
    durations: Floats
    states: Floats
    valid: Bools
    cost: Floats
    arrival_cost: Floats
    arrival_duration: Floats

    def __len__(self) -> int:
        return len(self.valid)

    @functools.cached_property
    def _totals(self) -> Floats:
        totals = self.arrival_cost.copy()
        totals[:, 1:] += np.cumsum(self.cost[:, :-1], axis=1)
        return totals

    @property
    def plan_cost(self) -> Floats:
        """Of each rollout up to its cheapest arrival in a goal; infinite if it has none."""
        costs: Floats = self._totals.min(axis=1, initial=np.inf)
        return costs

    def plan(self, row: int) -> tuple[Floats, Floats]:
        """The controls and durations of a rollout, up to that arrival."""
        if not np.isfinite(self._totals[row]).any():
            raise InputError(f"rollout {row} reaches no goal")
        last = int(self._totals[row].argmin())
        durations = np.append(self.durations[row, :last], self.arrival_duration[row, last])
        return self.controls[row, : last + 1], durations


class Planner:
    """Subclass it, and write `advance`. kinobench makes one object for each search.

    Each attribute of the class that is a bool, an int, a float or a `parameter`, and whose name
    begins with a small letter, is a parameter. A class that has a method `reroot()` is kept when
    the start moves, as in an episode, and is told by that call.
    """

    repeatable = True  # the same seed and iterations give the same run

    problem: Problem
    start: Floats  # a whole state
    seed: int
    rng: np.random.Generator  # from the seed

    _host: _hosted.Host
    _best_arrival: float

    def setup(self) -> None:
        """Called once, on the clock, before the first round."""

    def advance(self, max_iterations: int) -> None:
        """One short round, which propagates from 1 to `max_iterations` edges.

        A round that propagates none ends the search. One that passes the budget does not count.
        """
        raise NotImplementedError

    @functools.cached_property
    def tree(self) -> Tree:
        """One that begins at the start. Figures draw it, and `nodes` counts it."""
        return Tree(self.problem, self.start)

    def propagate(self, states: ArrayLike, controls: ArrayLike, durations: ArrayLike) -> Edges:
        """Holds each control from its whole state for its duration. Each edge is an iteration.

        Each argument has a row an edge, or one for all.
        """
        return self._host.propagate(states, controls, durations)

    def roll_out(self, states: ArrayLike, controls: ArrayLike, durations: ArrayLike) -> Rollouts:
        """Propagates sequences of edges. `controls` has the shape (rollouts, edges, controls).

        `states` has a row a rollout, or one for all. `durations` is broadcast to (rollouts, edges).
        """
        held, width = _values.floats(controls, "controls").copy(), len(self.problem.controls)
        if held.ndim != 3 or held.shape[2] != width:
            raise InputError(
                f"`controls` has the shape {held.shape}; it must be (rollouts, edges, {width})"
            )
        size = self.problem.state_size
        starts = _hosted.spread(_values.rows(states, "states", size), "states", (len(held), size))
        spans = _hosted.spread(durations, "durations", held.shape[:2])
        return Rollouts(held, spans, *self._host.roll_out(starts, held, spans, spans.shape))

    def report_plan(self, controls: ArrayLike, durations: ArrayLike) -> None:
        """Hands over a plan from the start. The run checks it, and keeps the cheapest."""
        held, spans = _values.broadcast(
            controls=_values.rows(controls, "controls", len(self.problem.controls)),
            durations=_values.vector(durations, "durations"),
        )
        self._host.call("report_plan", 0, len(spans), address(held), address(spans), None)

    def report_arrivals(self, parents: ArrayLike, controls: ArrayLike, edges: Edges) -> None:
        """For edges from nodes of `tree`: reports the cheapest plan that ends on one of them, if it
        is cheaper than any that this has reported."""
        nodes = np.broadcast_to(parents, len(edges))
        costs = self.tree.costs[nodes] + edges.arrival_cost
        if not (costs < self._best_arrival).any():
            return
        best = costs.argmin()
        self._best_arrival = costs[best]
        last = np.broadcast_to(controls, (len(edges), len(self.problem.controls)))[best]
        held, spans = self.tree.path(nodes[best])
        self.report_plan(np.vstack([held, last]), np.append(spans, edges.arrival_duration[best]))

    def measure(self, name: str, value: float) -> None:
        """Sets a row of the table `measurements`."""
        self._host.call("measure", _values.text(name, "name"), float(value))

    def sample_states(self, count: int, goal_bias: float = 0) -> Floats:
        """Uniform states, of which that share is at the centre of a goal."""
        states = self.problem.states.sample(count, self.rng)
        goals = self.problem.goals
        biased = np.flatnonzero(self.rng.random(count) < goal_bias)
        chosen = self.rng.integers(len(goals), size=len(biased))
        for i, goal in enumerate(goals):
            rows = biased[chosen == i]
            states[rows] = np.where(goal.weights > 0, goal.state, states[rows])
        return states

    def sample_motions(self, count: int) -> tuple[Floats, Floats]:
        """Uniform controls, and durations of a uniform whole number of steps."""
        problem = self.problem
        steps = self.rng.integers(problem.min_steps, problem.max_steps, count, endpoint=True)
        return problem.controls.sample(count, self.rng), problem.time_step * steps.astype(
            np.float64
        )

    def clearance(self, states: ArrayLike) -> Floats:
        """Metres to the nearest obstacle, wall or terrain; not above 0 in collision."""
        return self.problem.test_states(states).clearance

    def cost_to_go(self, states: ArrayLike) -> Floats:
        """The informed planners' estimate. The first call builds their roadmap."""
        return self._cost_to_go.estimate(states)

    @functools.cached_property
    def _cost_to_go(self) -> CostToGo:
        return CostToGo(self.problem, seed=self.seed)

    def _take_start(self) -> None:
        """From the host, at first and whenever it moves."""
        self.start = frozen(_values.copied(self._host.view.start, self.problem.state_size))
        self.problem.start = self.start[: len(self.problem.states)]
        vars(self).pop("tree", None)
        self._best_arrival = np.inf
        if self.problem.goal_distance(self.start)[0] == 0:
            self.report_plan([], [])

    def _list_tree(self, visit: Any, context: int) -> None:
        tree: Tree | None = vars(self).get("tree")
        if not isinstance(tree, Tree):
            return
        states, controls = tree.states, tree.controls
        first, first_control = address(states), address(controls)
        columns = (tree.parents, tree.durations, tree.costs, tree.active)
        nodes = zip(*(column.tolist() for column in columns), strict=True)
        for i, (parent, duration, cost, active) in enumerate(nodes):
            origin = first + parent * states.strides[0] if parent >= 0 else None
            control = first_control + i * controls.strides[0]
            visit(context, origin, control, duration, first + i * states.strides[0], cost, active)
