"""A tree of motions, for a planner in Python."""

from __future__ import annotations

from typing import TYPE_CHECKING, Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _values
from ._values import Bools, Floats, Integers
from .errors import InputError
from .guidance import Index
from .motion import Edges

if TYPE_CHECKING:
    from .problem import Problem


class Tree:
    """Nodes count up from the root, which is 0. Each array has a row a node."""

    def __init__(self, problem: Problem, root: Floats) -> None:
        self._problem = problem
        self._count = 1
        self._columns: dict[str, NDArray[Any]] = {
            "states": root.reshape(1, -1).copy(),
            "parents": np.full(1, -1),
            "controls": np.zeros((1, len(problem.controls))),
            "durations": np.zeros(1),
            "costs": np.zeros(1),
            "active": np.ones(1, np.bool_),
        }
        self._cost_sum = 0.0
        self._index = Index(problem)
        self._index.add(root)

    def __len__(self) -> int:
        return self._count

    @property
    def states(self) -> Floats:
        return self._column("states")

    @property
    def parents(self) -> Integers:
        return self._column("parents")

    @property
    def controls(self) -> Floats:
        """Of the edge that leads to each node, as `durations` are."""
        return self._column("controls")

    @property
    def durations(self) -> Floats:
        return self._column("durations")

    @property
    def costs(self) -> Floats:
        """From the root."""
        return self._column("costs")

    @property
    def active(self) -> Bools:
        return self._column("active")

    def add(
        self,
        parents: ArrayLike,
        controls: ArrayLike,
        durations: ArrayLike,
        edges: Edges,
        keep: ArrayLike = True,
    ) -> Integers:
        """Adds the ends of the edges that are valid, and that `keep` marks. Gives their ids."""
        kept = np.flatnonzero(edges.valid & np.asarray(keep, np.bool_))

        def rows(values: ArrayLike, *width: int) -> NDArray[Any]:
            return np.broadcast_to(values, (len(edges), *width))[kept]

        above = rows(parents)
        fresh = {
            "states": edges.states[kept],
            "parents": above % self._count,
            "controls": rows(controls, len(self._problem.controls)),
            "durations": rows(durations),
            "costs": self.costs[above] + edges.cost[kept],
            "active": np.True_,
        }
        ids = self._index.add(fresh["states"])
        first, end = self._count, self._count + len(kept)
        for name, column in self._columns.items():
            if end > len(column):
                self._columns[name] = np.empty((2 * end, *column.shape[1:]), column.dtype)
                self._columns[name][:first] = column[:first]
            self._columns[name][first:end] = fresh[name]
        self._count = end
        self._cost_sum += float(fresh["costs"].sum())
        return ids

    def nearest(self, states: ArrayLike) -> Integers:
        """Each state's nearest active node, under the problem's metric."""
        found = self._index.query(states)
        if len(found.ids) + 1 != len(found.offsets):
            raise InputError("the tree has no active node")
        return found.ids

    def within(self, states: ArrayLike, radius: float) -> list[Integers]:
        """For each state, the active nodes within a radius, nearest first."""
        found = self._index.query(states, radius=radius)
        return np.split(found.ids, found.offsets[1:])[:-1]

    def deactivate(self, nodes: ArrayLike) -> None:
        """Queries no longer find them. They stay in the tree."""
        for node in np.unique(np.asarray(nodes)).tolist():
            if self.active[node]:
                self._index.remove(node)
                self._columns["active"][node] = False

    def path(self, node: int) -> tuple[Floats, Floats]:
        """The controls and durations that lead from the root to a node."""
        parents, nodes = self.parents, []
        while parents[node] >= 0:
            nodes.append(node)
            node = parents[node]
        return self.controls[nodes[::-1]], self.durations[nodes[::-1]]

    def _column(self, name: str) -> NDArray[Any]:
        return _values.frozen(self._columns[name][: self._count])
