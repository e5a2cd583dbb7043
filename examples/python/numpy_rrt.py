"""Kinodynamic RRT in NumPy, a batch of edges at a time.

kinobench solve car-walls -p examples/python/numpy_rrt.py:RRT
"""

import numpy as np

import kinobench as kb


class RRT(kb.Planner):
    """Kinodynamic RRT in NumPy"""

    batch = kb.parameter(1024, min=1, help="edges tried in a round")
    goal_bias = kb.parameter(0.05, min=0, max=1, help="the share of samples drawn at the goal")

    def setup(self) -> None:
        self.best_cost = np.inf

    def advance(self, max_iterations: int) -> None:
        # A small tree has few nodes to choose from, and so takes small batches.
        count = min(self.batch, max_iterations, 16 + len(self.tree) // 8)
        parents = self.tree.nearest(self.sample_states(count, self.goal_bias))
        controls, durations = self.sample_motions(count)
        edges = self.propagate(self.tree.states[parents], controls, durations)
        self.tree.add(parents, controls, durations, edges)

        costs = self.tree.costs[parents] + edges.arrival_cost
        best = costs.argmin()
        if costs[best] < self.best_cost:
            self.best_cost = costs[best]
            path_controls, path_durations = self.tree.path(parents[best])
            self.report_plan(
                np.vstack([path_controls, controls[best]]),
                np.append(path_durations, edges.arrival_duration[best]),
            )
