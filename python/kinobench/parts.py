"""What a function is asked when it replaces one part of a built-in planner."""

from __future__ import annotations

from dataclasses import dataclass

import numpy as np

from ._values import Floats
from .problem import Problem


@dataclass(frozen=True, eq=False)
class Batch:
    """Each array has a row an item, and a state has the named coordinates.

    What the function is to return comes with the planner's own answer, to be used or ignored.
    """

    problem: Problem
    rng: np.random.Generator  # from the run's seed

    # Where each edge starts; the planner's own samples; or the states to estimate.
    states: Floats

    # For `controls`. A target is the sample that an edge grows towards; for isst and dirt, a goal.
    targets: Floats
    controls: Floats
    durations: Floats

    estimates: Floats  # for `heuristic`

    def __len__(self) -> int:
        return len(self.states)
