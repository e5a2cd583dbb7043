"""A problem's states, controls and goals."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from . import _native
from ._values import Floats, copied, frozen

_KINDS = ("linear", "angle", "attitude")


@dataclass(frozen=True, eq=False)
class Space:
    """Each member has an entry a coordinate, in the order of an array's columns."""

    names: tuple[str, ...]
    units: tuple[str, ...]
    kinds: tuple[str, ...]  # "linear", "angle", or "attitude" for each of a quaternion's four
    counts: tuple[bool, ...]  # it takes only whole numbers, as that of `via` does
    min: Floats
    max: Floats
    # Where to draw samples: the same, unless a bound is too far off to matter.
    sample_min: Floats
    sample_max: Floats

    def __len__(self) -> int:
        return len(self.names)

    def sample(self, count: int, rng: np.random.Generator | int | None = None) -> Floats:
        """So many uniform rows. States may be in collision."""
        generator = np.random.default_rng(rng)
        counts = np.array(self.counts, np.bool_)
        width = self.sample_max - self.sample_min + counts
        rows: Floats = self.sample_min + width * generator.random((count, len(self)))
        rows[:, counts] = np.floor(rows[:, counts])
        if "attitude" in self.kinds:
            first = self.kinds.index("attitude")
            turns = generator.standard_normal((count, 4))
            rows[:, first : first + 4] = turns / np.linalg.norm(turns, axis=1, keepdims=True)
        return rows


def space_at(address: int) -> Space:
    """Copies a kb_space_view."""
    view = _native.SpaceView.from_address(address)
    size = view.size
    bounds = (view.min, view.max, view.sample_min, view.sample_max)
    return Space(
        tuple(name.decode() for name in view.names[:size]),
        tuple((unit or b"").decode() for unit in view.units[:size]),
        tuple(_KINDS[kind] for kind in copied(view.kinds, size, np.intc)),
        tuple(copied(view.counts, size, np.bool_).tolist()),
        *(frozen(copied(bound, size)) for bound in bounds),
    )


@dataclass(frozen=True, eq=False)
class Goal:
    """A ball around a state, over the coordinates whose weights are above 0."""

    state: Floats
    weights: Floats
    radius: float
    terminal_cost: float


def goals_at(address: int, size: int) -> tuple[Goal, ...]:
    """Copies those of a kb_problem_view whose states have `size` coordinates."""
    view = _native.ProblemView.from_address(address)
    return tuple(
        Goal(
            frozen(copied(_native.GoalArray(view.goal_state)(address, i), size)),
            frozen(copied(_native.GoalArray(view.goal_weights)(address, i), size)),
            _native.GoalNumber(view.goal_radius)(address, i),
            _native.GoalNumber(view.goal_terminal_cost)(address, i),
        )
        for i in range(view.goal_count)
    )
