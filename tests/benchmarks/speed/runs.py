"""Single runs of our planners and of OMPL's, each in a process of its own."""

from __future__ import annotations

import json
import math
import os
import subprocess
from dataclasses import dataclass
from pathlib import Path

Line = dict[str, float]


@dataclass(frozen=True)
class Run:
    """What benchmark_planner or benchmark_ompl printed."""

    plans: list[Line]
    marks: list[Line]
    end: Line

    @property
    def cost(self) -> float:
        return self.end.get("cost", math.inf)

    @property
    def rate(self) -> float:
        """Iterations a second."""
        return self.end["iterations"] / self.end["seconds"]

    def seconds_to(self, cost: float) -> float:
        """Until a plan of at most this cost; infinite if there was none."""
        return next((plan["seconds"] for plan in self.plans if plan["cost"] <= cost), math.inf)

    def cost_at(self, iterations: float) -> float:
        costs = [plan["cost"] for plan in self.plans if plan["iterations"] <= iterations]
        return min(costs, default=math.inf)


@dataclass(frozen=True)
class Programs:
    folder: Path

    def _perform(self, command: list[str], isa: str = "") -> Run:
        command[0] = str(self.folder / command[0])
        done = subprocess.run(
            command, env={**os.environ, "KINOBENCH_ISA": isa}, capture_output=True, text=True
        )
        if done.returncode != 0:
            raise RuntimeError(f"{' '.join(command)}: {done.stderr.strip() or done.returncode}")
        events: dict[str, list[Line]] = {"plan": [], "mark": [], "end": []}
        for line in map(json.loads, done.stdout.splitlines()):
            events[line.pop("event")].append(line)
        return Run(events["plan"], events["mark"], events["end"][0])

    def ours(self, problem: str, planner: str, seed: int, isa: str, **limits: float) -> Run:
        """`planner` is a name, and perhaps settings after it, as in "isst batch=16"."""
        name, *settings = planner.split()
        settings += [f"{key}={value!r}" for key, value in limits.items()]
        return self._perform(["benchmark_planner", problem, name, str(seed), *settings], isa)

    def ompl(self, problem: str, planner: str, seed: int, seconds: float) -> Run:
        return self._perform(["benchmark_ompl", problem, planner, str(seed), str(seconds)])

    def instruction_sets(self) -> list[str]:
        """Those that this machine has, the narrowest first."""
        found = ["baseline"]
        for isa in ("avx2", "avx512"):
            try:
                self.ours("pendulum-swingup", "rrt", 1, isa, iterations=1)
                found.append(isa)
            except RuntimeError as failure:
                if "which this processor lacks" not in str(failure):
                    raise
        return found
