"""What guides the built-in searches, for a planner of one's own."""

from __future__ import annotations

import ctypes
import threading
from dataclasses import dataclass
from typing import TYPE_CHECKING

import numpy as np
from numpy.typing import ArrayLike

from . import _calls, _native, _values
from ._values import Floats, Integers, address, copied

if TYPE_CHECKING:
    from .problem import Problem


@dataclass(frozen=True, eq=False)
class Matches:
    """Query i has the entries from offsets[i] up to offsets[i + 1], nearest first."""

    ids: Integers
    distances: Floats
    offsets: Integers


class Index:
    """Exact nearest neighbours under a problem's metric. Threads take turns with it."""

    def __init__(self, problem: Problem) -> None:
        self._problem = problem
        self._index = _calls.make("index", "kb_index_create", problem._scenario, needs=problem)
        self._lock = threading.Lock()
        self._added = 0

    def __len__(self) -> int:
        with self._lock:
            return int(_native.library().kb_index_count(self._index))

    def __reduce__(self) -> str:
        return self._index.__reduce__()  # a copy would share the index, but not its lock

    def add(self, states: ArrayLike) -> Integers:
        """Gives the states' ids, which count up from 0 and are never reused."""
        request = self._problem._states_def(states)
        with self._lock:
            _calls.call("kb_index_add", self._index, ctypes.byref(request))
            self._added += request.count
            return np.arange(self._added - request.count, self._added)

    def remove(self, id: int) -> None:
        with self._lock:
            _calls.call("kb_index_remove", self._index, ctypes.c_size_t(_values.whole(id, "id")))

    def query(
        self, states: ArrayLike, *, k: int | None = None, radius: float | None = None
    ) -> Matches:
        """Each state's k nearest, or all within a radius; with neither limit, the one nearest."""
        request = self._problem._states_def(states, _native.QueryDef)
        request.max_neighbours = _values.limit(k, "k")
        request.radius = _values.seconds(radius, "radius")
        with self._lock:
            made = _calls.make("matches", "kb_index_query", self._index, ctypes.byref(request))
        found = made.read(_native.Matches)
        offsets = copied(found.offsets, found.count + 1, np.int64)
        total = int(offsets[-1])
        return Matches(copied(found.ids, total, np.int64), copied(found.distances, total), offsets)


class CostToGo:
    """The informed planners' heuristic: the cost from a state to a goal.

    Making one builds its roadmap. Both answers are infinite for a state that is past a bound.
    """

    def __init__(
        self, problem: Problem, *, roadmap_samples: int | None = None, seed: int = 1
    ) -> None:
        request = _native.define(
            _native.CostToGoDef,
            roadmap_samples=_values.limit(roadmap_samples, "roadmap_samples"),
            seed=_values.whole(seed, "seed"),
        )
        self._problem = problem
        self._heuristic = problem._make("cost_to_go", "kb_cost_to_go_create", request)
        self._lock = threading.Lock()

    def estimate(self, states: ArrayLike) -> Floats:
        """It steers a search, and may be too high."""
        return self._evaluate(states, bound=False)

    def lower_bound(self, states: ArrayLike) -> Floats:
        return self._evaluate(states, bound=True)

    def _evaluate(self, states: ArrayLike, bound: bool) -> Floats:
        request = self._problem._states_def(states)
        costs = np.empty(request.count)
        room = ctypes.c_void_p(address(costs))
        arrays = (None, room) if bound else (room, None)
        with self._lock:
            _calls.call("kb_cost_to_go_evaluate", self._heuristic, ctypes.byref(request), *arrays)
        return costs
