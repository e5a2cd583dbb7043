"""The answers about a batch of edges or of states."""

from __future__ import annotations

from dataclasses import dataclass
from itertools import pairwise
from typing import Any

import numpy as np

from ._values import Bools, Floats, copied, decoded, viewed


@dataclass(eq=False, slots=True)
class Edges:
    """Each array has a row an edge."""

    states: Floats  # whole states, where the edges end; NaN unless valid
    valid: Bools  # within limits and bounds, and free of collision, all the way
    cost: Floats  # infinite unless valid

    # The cheapest step at which an edge was inside a goal, even if it failed later; else infinite.
    # The cost includes the goal's terminal cost.
    arrival_cost: Floats
    arrival_duration: Floats

    # With `explain` or `trace`. For a valid edge: None, and infinite.
    reasons: list[str | None] | None = None
    failure_time: Floats | None = None
    # With `trace`: each edge's times and states, at its start and after each step.
    paths: list[tuple[Floats, Floats]] | None = None

    def __len__(self) -> int:
        return len(self.valid)


def _paths_of(p: Any) -> list[tuple[Floats, Floats]]:
    offsets = copied(p.path_offsets, p.count + 1, np.intp).tolist()
    times = copied(p.path_times, offsets[-1])
    states = copied(p.path_states, (offsets[-1], p.state_size))
    return [(times[a:b], states[a:b]) for a, b in pairwise(offsets)]


def edges_of(p: Any, explained: bool, traced: bool) -> Edges:
    """Of a kb_propagation, which its arrays keep alive."""
    count = p.count
    return Edges(
        viewed(p, p.states, (count, p.state_size)),
        viewed(p, p.valid, count, np.bool_),
        viewed(p, p.costs, count),
        viewed(p, p.arrival_costs, count),
        viewed(p, p.arrival_durations, count),
        [decoded(reason) for reason in p.reasons[:count]] if explained else None,
        copied(p.failure_times, count) if explained else None,
        _paths_of(p) if traced else None,
    )


@dataclass(frozen=True, eq=False)
class Validity:
    """Each has an entry a state."""

    valid: Bools  # within bounds and free of collision, by the checker's tests
    clearance: Floats  # metres; not above 0 in collision, and infinite without a world
    reasons: list[str | None]


def validity_of(v: Any) -> Validity:
    """Copies a kb_validity."""
    return Validity(
        copied(v.valid, v.count, np.bool_),
        copied(v.clearances, v.count),
        [decoded(reason) for reason in v.reasons[: v.count]],
    )
