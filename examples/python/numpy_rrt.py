"""Kinodynamic RRT in NumPy, a batch of edges at a time.

kinobench solve car-walls -p examples/python/numpy_rrt.py:RRT
"""

import kinobench as kb


class RRT(kb.Planner):
    """Kinodynamic RRT in NumPy"""

    batch = kb.parameter(1024, min=1, help="edges tried in a round")
    goal_bias = kb.parameter(0.05, min=0, max=1, help="the share of samples drawn at the goal")

    def advance(self, max_iterations: int) -> None:
        # A small tree has few nodes to choose from, and so takes small batches.
        count = min(self.batch, max_iterations, 16 + len(self.tree) // 8)
        parents = self.tree.nearest(self.sample_states(count, self.goal_bias))
        controls, durations = self.sample_motions(count)
        edges = self.propagate(self.tree.states[parents], controls, durations)
        self.tree.add(parents, controls, durations, edges)
        self.report_arrivals(parents, controls, edges)
