"""A learned model proposes the controls of a built-in planner.

The model is a cubic polynomial that predicts where an edge ends. It is fitted to edges propagated
in an empty world, so it knows the robot and no obstacle. Of several random controls, `propose`
takes the one that is predicted to end nearest the planner's target.

python3 learned.py car-walls     # writes learned.npz beside this file
kinobench run learned.yaml
"""

import sys
from pathlib import Path

import numpy as np

import kinobench as kb

CANDIDATES = 8


def features(
    problem: kb.Problem, states: np.ndarray, controls: np.ndarray, durations: np.ndarray
) -> np.ndarray:
    """A row an input and a column an edge. Position is left out, since the motion ignores it."""
    angles = np.array(problem.states.kinds) == "angle"
    others = ~angles & (np.arange(len(angles)) >= problem.position_size)
    turned = states[:, angles].T
    rows = [np.ones_like(durations), np.sin(turned), np.cos(turned), states[:, others].T]
    return np.vstack([*rows, controls.T, durations])


def products(inputs: np.ndarray) -> np.ndarray:
    first, second = np.triu_indices(len(inputs))
    return inputs[first] * inputs[second]


def difference(problem: kb.Problem, a: np.ndarray, b: np.ndarray) -> np.ndarray:
    angles = np.array(problem.states.kinds) == "angle"
    change = a - b
    change[:, angles] = (change[:, angles] + np.pi) % (2 * np.pi) - np.pi
    return change


def random_motions(
    problem: kb.Problem, count: int, rng: np.random.Generator
) -> tuple[np.ndarray, np.ndarray]:
    steps = rng.integers(problem.min_steps, problem.max_steps, count, endpoint=True)
    return problem.controls.sample(count, rng), steps * problem.time_step


def fit(name: str, count: int = 20_000) -> np.ndarray:
    """The weights of the change of state a second, by least squares."""
    problem, rng = kb.load(name, world={"obstacles": []}), np.random.default_rng(1)
    states = problem.states.sample(count, rng)
    controls, durations = random_motions(problem, count, rng)
    edges = problem.propagate(states, controls, durations)
    inputs = products(features(problem, states, controls, durations)) * durations
    changes = difference(problem, edges.states, states)[edges.valid]
    weights = np.linalg.lstsq(inputs.T[edges.valid], changes, rcond=1e-9)[0]
    error = (inputs.T[edges.valid] @ weights - changes).std(axis=0) / changes.std(axis=0)
    print(f"fitted to {len(changes)} edges; relative error by coordinate: {error.round(2)}")
    return weights


def propose(batch: kb.Batch) -> tuple[np.ndarray, np.ndarray]:
    problem, space = batch.problem, batch.problem.states
    states, targets = (rows.repeat(CANDIDATES, axis=0) for rows in (batch.states, batch.targets))
    controls, durations = random_motions(problem, len(states), batch.rng)
    inputs = products(features(problem, states, controls, durations)) * durations
    ends = states + inputs.T @ WEIGHTS

    misses = ((difference(problem, ends, targets) * problem.weights) ** 2).sum(axis=1)
    bounded = np.array(space.kinds) == "linear"
    misses[((ends < space.min) | (ends > space.max))[:, bounded].any(axis=1)] = np.inf
    best = misses.reshape(-1, CANDIDATES).argmin(axis=1) + CANDIDATES * np.arange(len(batch))
    return controls[best], durations[best]


if __name__ == "__main__":
    np.savez(Path(__file__).with_suffix(".npz"), weights=fit(sys.argv[1]))
else:
    WEIGHTS = np.load(kb.open_file("learned.npz"))["weights"]
