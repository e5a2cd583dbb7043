"""The package's speed as ratios in one run. docs/reference/python.md has the method.
It needs `cc`."""

import ctypes
import statistics
import subprocess
import tempfile
import time
from pathlib import Path

import numpy as np

import kinobench as kb
from kinobench import _native

EDGES, CALLS, ROUNDS = 1024, 20, 31
SOURCE = Path(__file__).resolve().parent
RINK = {
    "world": {"min": [0, 0], "max": [10, 10]},
    "start": {"x": 2, "y": 2},
    "goal": {"state": {"x": 8, "y": 8}, "radius": 0.5},
}
SPACES = {
    "states": {"x": "position", "y": "position", "theta": "angle", "v": [-1, 2]},
    "controls": {"a": [-1, 1], "w": [-1, 1]},
}
LOOP = """
#include <kinobench/kinobench.h>
int loop(__typeof__(kb_scenario_propagate) *propagate, __typeof__(kb_propagation_free) *release,
         kb_scenario *scenario, const kb_edges_def *def, int calls)
{
    for (kb_propagation *answer; calls > 0; calls--) {
        KB_TRY(propagate(scenario, def, &answer, NULL));
        release(answer);
    }
    return 0;
}
"""


def compile_loop():
    with tempfile.TemporaryDirectory() as folder:
        include = f"-I{SOURCE.parents[1]}/include"
        command = ["cc", "-O2", "-shared", "-fPIC", include, "-xc", "-", "-o", f"{folder}/loop.so"]
        subprocess.run(command, input=LOOP, text=True, check=True)
        return ctypes.CDLL(f"{folder}/loop.so").loop


def random_edges(problem):
    """From valid states, as a planner's are."""
    rng = np.random.default_rng(1)
    states = problem.states.sample(20 * EDGES, rng)
    states = states[problem.test_states(states).valid][:EDGES].copy()
    steps = rng.integers(problem.min_steps, problem.max_steps + 1, EDGES)
    return states, problem.controls.sample(EDGES, rng), steps * problem.time_step


def in_python(problem, edges, calls=CALLS):
    began = time.process_time()
    for _ in range(calls):
        problem.propagate(*edges)
    return (time.process_time() - began) / calls


def in_c(loop, problem, edges):
    states, controls, durations = edges
    library = _native.library()
    request = _native.define(
        _native.EdgesDef,
        count=EDGES,
        states=states.ctypes.data,
        state_size=states.shape[1],
        controls=controls.ctypes.data,
        control_size=controls.shape[1],
        durations=durations.ctypes.data,
    )
    functions = library.kb_scenario_propagate, library.kb_propagation_free
    began = time.process_time()
    assert loop(*functions, problem._scenario, ctypes.byref(request), CALLS) == 0
    return (time.process_time() - began) / CALLS


def report(name, pairs):
    """Each pair has the seconds of a batch: the baseline's, then the other's."""
    share = statistics.median(baseline / other for baseline, other in pairs)
    rates = (EDGES / statistics.median(side) for side in zip(*pairs, strict=True))
    print("{:28} {:12,.0f} {:12,.0f} {:7.1%}".format(name, *rates, share))


def skater(state, control):
    _, _, theta, v = state
    return [v * np.cos(theta), v * np.sin(theta), control[1], control[0] - 0.1 * v]


def main():
    loop = compile_loop()
    print(f"{'edges a second':28} {'C':>12} {'Python':>12} {'share':>7}")
    for name in ("pendulum-swingup", "car-walls", "acrobot-swingup", "quadrotor-window"):
        problem = kb.load(name)
        edges = random_edges(problem)
        report(
            name, [(in_c(loop, problem, edges), in_python(problem, edges)) for _ in range(ROUNDS)]
        )

    print(f"\n{'':28} {'equations':>12} {'function':>12} {'share':>7}")
    rates = {"x": "v * cos(theta)", "y": "v * sin(theta)", "theta": "w", "v": "a - 0.1 * v"}
    written = kb.load(RINK, robot={**SPACES, "equations": rates})
    edges = random_edges(written)
    for name, trace, calls in [("traced", True, CALLS), ("called in batches", False, 1)]:
        own = kb.load(RINK, robot=kb.Robot(skater, **SPACES, trace=trace))
        report(
            name, [(in_python(written, edges), in_python(own, edges, calls)) for _ in range(ROUNDS)]
        )


if __name__ == "__main__":
    main()
