"""Any problem as a Gymnasium environment. Importing this registers "kinobench/Problem-v0"."""

from __future__ import annotations

import dataclasses
import math
from collections.abc import Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike

from . import _values
from ._values import Floats, PathLike
from .errors import InputError
from .plan import Plan
from .problem import Problem, load

try:
    import gymnasium
except ModuleNotFoundError as cause:
    raise ModuleNotFoundError(
        "an environment needs Gymnasium: pip install gymnasium", name=cause.name
    ) from None

ID = "kinobench/Problem-v0"


class Env(gymnasium.Env[Floats, Any]):
    """An observation is the named state. An action has each control, scaled to [-1, 1].

    A step holds its action for `duration` seconds, by default the problem's shortest edge, and its
    reward is minus its cost. An episode terminates in a goal, or with a step that is not valid,
    which leaves the robot where it was and costs `failure_cost`: by default `max_time`, after which
    an episode is truncated.
    """

    def __init__(
        self,
        problem: Problem | PathLike | Mapping[str, Any],
        *,
        duration: float | None = None,
        max_time: float = 120,
        failure_cost: float | None = None,
        render_mode: None = None,
    ) -> None:
        if render_mode is not None:
            raise InputError(f"the environment draws nothing, so it has no mode {render_mode!r}")
        self.problem = p = problem if isinstance(problem, Problem) else load(problem)
        self.duration = _values.seconds(duration, "duration") or p.min_steps * p.time_step
        self.max_time = _values.seconds(max_time, "max_time") or math.inf
        self.failure_cost = _values.real(
            self.max_time if failure_cost is None else failure_cost, "failure_cost"
        )
        options = {"duration": duration, "max_time": max_time, "failure_cost": failure_cost}
        self.spec = dataclasses.replace(gymnasium.spec(ID), kwargs={"problem": p, **options})

        self._low, self._high = p.states.min.copy(), p.states.max.copy()
        self.observation_space = gymnasium.spaces.Box(self._low, self._high, dtype=np.float64)
        self.action_space = gymnasium.spaces.Box(-1, 1, (len(p.controls),), np.float32)
        self._state = p.start  # whole, after a step
        self._from_start = True
        self._controls: list[Floats] = []
        self._durations: list[float] = []
        self._steps = 0

    @property
    def plan(self) -> Plan:
        """The valid steps of this episode. One that reached a goal passes `problem.check`."""
        if not self._from_start:
            raise InputError("this episode did not begin at the problem's start, as a plan does")
        return Plan(self.problem, self._controls, self._durations)

    def control(self, action: ArrayLike) -> Floats:
        """The control that an action stands for. One past [-1, 1] is clipped."""
        space = self.problem.controls
        given = _values.vector(action, "action")
        if len(given) != len(space) or np.isnan(given).any():
            raise InputError(f"`action` is {given}; it must be {len(space)} numbers")
        control = space.min + (given.clip(-1, 1) + 1) / 2 * (space.max - space.min)
        return control.clip(space.min, space.max)

    def reset(
        self, *, seed: int | None = None, options: dict[str, Any] | None = None
    ) -> tuple[Floats, dict[str, Any]]:
        """Begins at the problem's start, or at `options["state"]`."""
        super().reset(seed=seed)
        given = (options or {}).get("state")
        state = self.problem.start if given is None else _values.vector(given, "state").copy()
        if given is not None and (reason := self.problem.test_states(state).reasons[0]):
            raise InputError(f"the state is not valid: {reason}")
        self._state, self._from_start = state, given is None
        self._controls, self._durations, self._steps = [], [], 0
        return self._observe(), {}

    def step(self, action: ArrayLike) -> tuple[Floats, float, bool, bool, dict[str, Any]]:
        control, duration = self.control(action), self.duration
        edge = self.problem.propagate(self._state, control, duration)
        cost, arrived = float(edge.cost[0]), math.isfinite(edge.arrival_cost[0])
        if arrived:
            cost, duration = float(edge.arrival_cost[0]), float(edge.arrival_duration[0])
            edge = self.problem.propagate(self._state, control, duration)

        valid = bool(edge.valid[0])
        info: dict[str, Any] = {"is_success": arrived and valid}
        if valid:
            self._state = edge.states[0]
            self._controls.append(control)
            self._durations.append(duration)
        else:
            cost = self.failure_cost
            reasons = self.problem.propagate(self._state, control, duration, explain=True).reasons
            info["reason"] = reasons and reasons[0]
        self._steps += 1
        terminated = arrived or not valid
        truncated = not terminated and self._steps * self.duration >= self.max_time * (1 - 1e-9)
        return self._observe(), -cost, terminated, truncated, info

    def _observe(self) -> Floats:
        return self._state[: len(self._low)].clip(self._low, self._high)


gymnasium.register(ID, entry_point=f"{__name__}:Env")
