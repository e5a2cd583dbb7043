"""Model predictive path integral control (Williams and others, 2017), as a planner.

It drives a simulated robot from the start, one edge a round. Each drive that reaches a goal is a
plan, and then it begins again.

kinobench solve car-walls -p examples/python/mppi.py:MPPI
"""

import numpy as np

import kinobench as kb


class MPPI(kb.Planner):
    """MPPI in NumPy, led by the informed planners' heuristic"""

    rollouts = kb.parameter(128, min=2, help="sequences of controls tried in a round")
    horizon = kb.parameter(20, min=1, help="edges in each")
    edge_steps = kb.parameter(15, min=1, help="steps in an edge")
    noise = kb.parameter(0.15, min=0, help="its deviation, as a share of each control's range")
    temperature = kb.parameter(0.1, min=1e-6, help="as a share of the spread of the scores")
    max_edges = kb.parameter(300, min=1, help="of a drive, after which it begins again")

    def setup(self) -> None:
        self.duration = self.edge_steps * self.problem.time_step
        self.best_cost = np.inf
        self.begin_drive()

    def begin_drive(self) -> None:
        limits = self.problem.controls
        self.node = 0  # of the tree, which holds the drives
        self.edges_driven = 0
        self.nominal = np.tile((limits.min + limits.max) / 2, (self.horizon, 1))

    def advance(self, max_iterations: int) -> None:
        limits, state = self.problem.controls, self.tree.states[self.node]
        shake = self.rng.normal(0, self.noise, (self.rollouts, *self.nominal.shape))
        shake[0] = 0
        controls = np.clip(self.nominal + shake * (limits.max - limits.min), limits.min, limits.max)
        rollouts = self.roll_out(state, controls, self.duration)
        self.report_if_cheaper(rollouts)

        scores = self.score(rollouts, state)
        weights = np.exp((scores.min() - scores) / (self.temperature * scores.std() + 1e-12))
        self.nominal = np.average(controls, axis=0, weights=weights)
        self.drive(state, fallback=controls[scores.argmin()])

    def score(self, rollouts: kb.Rollouts, state: np.ndarray) -> np.ndarray:
        """Cost and estimate where each last was valid, and a price for every edge that failed."""
        survived = rollouts.valid.sum(axis=1)
        ends = rollouts.states[np.arange(len(rollouts)), survived - 1]
        ends[survived == 0] = state
        to_go = self.cost_to_go(ends)
        spent = rollouts.cost.sum(axis=1, where=rollouts.valid)
        failed = 1 - survived / self.horizon
        return np.minimum(spent + to_go + failed * (to_go.max() + spent.max()), rollouts.plan_cost)

    def report_if_cheaper(self, rollouts: kb.Rollouts) -> None:
        best = int(rollouts.plan_cost.argmin())
        cost = self.tree.costs[self.node] + rollouts.plan_cost[best]
        if cost < self.best_cost:
            self.best_cost = cost
            driven, ahead = self.tree.path(self.node), rollouts.plan(best)
            self.report_plan(np.vstack([driven[0], ahead[0]]), np.append(driven[1], ahead[1]))

    def drive(self, state: np.ndarray, fallback: np.ndarray) -> None:
        """One edge of the mean controls; if that fails, of the best rollout's."""
        limits = self.problem.controls
        for sequence in (np.clip(self.nominal, limits.min, limits.max), fallback):
            edge = self.propagate(state, sequence[0], self.duration)
            if edge.valid[0]:
                self.node = self.tree.add(self.node, sequence[0], self.duration, edge)[0]
                self.nominal = np.vstack([sequence[1:], sequence[-1]])
                self.edges_driven += 1
                break
        arrived = np.isfinite(edge.arrival_cost[0])
        too_long = (
            self.edges_driven >= self.max_edges or self.tree.costs[self.node] > self.best_cost
        )
        if arrived or too_long or not edge.valid[0]:
            self.begin_drive()
