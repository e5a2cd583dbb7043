"""Single runs of our planners and of OMPL's, each in a process of its own."""

from __future__ import annotations

import json
import math
import os
import subprocess
from collections.abc import Callable, Iterator
from dataclasses import dataclass
from pathlib import Path

Line = dict[str, float]
Series = dict[str, list[float]]  # what a part gives: mostly one figure a seed

ANY_COST = 1e300


class MissingData(RuntimeError):
    """A part that raises this is skipped, unless it was asked for by name."""


def data_folder(variable: str, what: str) -> Path:
    """The folder of outside data that an environment variable names."""
    folder = os.environ.get(variable, "")
    if not os.path.isdir(folder):
        raise MissingData(f"set {variable} to the folder of {what}")
    return Path(folder).resolve()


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

    def perform(self, command: list[str], isa: str = "") -> Run:
        """A program of the folder that prints lines as benchmark_planner does."""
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
        return self.perform(["benchmark_planner", problem, name, str(seed), *settings], isa)

    def ompl(self, problem: str, planner: str, seed: int, seconds: float) -> Run:
        return self.perform(["benchmark_ompl", problem, planner, str(seed), str(seconds)])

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


@dataclass(frozen=True)
class Setup:
    programs: Programs
    seeds: range
    seconds: float  # of a run of SST
    nodes: int  # of the largest tree
    isas: list[str]
    say: Callable[[str], None]

    @property
    def isa(self) -> str:
        """The one that the goals are set for, if the machine has it."""
        return "avx2" if "avx2" in self.isas else self.isas[-1]

    def each_seed(self) -> Iterator[int]:
        for done, seed in enumerate(self.seeds):
            self.say(f"seed {done + 1} of {len(self.seeds)}")
            yield seed
