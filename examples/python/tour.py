"""A tour of the package (docs/reference/python.md). It writes tour.db and tour.svg."""

import numpy as np
from numpy.typing import ArrayLike, NDArray

import kinobench as kb

problem = kb.load("car-walls", goal={"radius": 1})
result = problem.solve("dirt", iterations=50_000)
assert result.plan
times, states, controls = result.plan.sample(0.01)
print(f"cost {result.cost:.2f}, at a top speed of {states[:, 3].max():.2f} m/s")

edges = problem.propagate(problem.start, problem.controls.sample(1024, rng=1), 1.0)
print(f"{edges.valid.sum()} of 1024 edges from the start are valid")


def skater(state: NDArray[np.float64], control: NDArray[np.float64]) -> ArrayLike:
    _, _, theta, v = state
    a, w = control
    return [v * np.cos(theta), v * np.sin(theta), w, a - 0.1 * v]


robot = kb.Robot(
    skater,
    states={"x": "position", "y": "position", "theta": "angle", "v": [-1, 2]},
    controls={"a": [-1, 1], "w": [-1, 1]},
    shape={"type": "sphere", "radius": 0.3},
)
rink = kb.load(
    robot=robot,
    world={"min": [0, 0], "max": [10, 10]},
    start={"x": 2, "y": 2},
    goal={"state": {"x": 8, "y": 8}, "radius": 0.5},
)

suite = {"problems": [problem, rink], "planners": ["rrt", "dirt"], "runs": 6}
results = kb.run(suite, "tour.db", iterations=20_000)
print(results.summary()[["problem", "planner", "solved", "median_cost"]])
results.plot("cost", x="iterations").save("tour.svg")
