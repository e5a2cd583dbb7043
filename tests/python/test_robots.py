import importlib
import math
import os
import pickle
import sys
import time
from pathlib import Path

import numpy as np
import pytest

import kinobench as kb

STATES = {"x": "position", "y": "position", "theta": "angle", "v": [-1, 2]}
CONTROLS = {"a": [-1, 1], "w": [-1, 1]}
SHAPE = {"type": "sphere", "radius": 0.3}
TASK = {
    "world": {
        "min": [0, 0],
        "max": [10, 10],
        "obstacles": [{"type": "box", "center": [5, 4], "size": [1, 8]}],
    },
    "start": {"x": 2, "y": 2},
    "goal": {"state": {"x": 8, "y": 2}, "radius": 0.5},
}


def skater(state, control, drag=0.1):
    _, _, theta, v = state
    a, w = control
    return [v * np.cos(theta), v * np.sin(theta), w, a - drag * v]


def skater_in_rows(x, u):
    v = x[:, 3]
    return np.stack([v * np.cos(x[:, 2]), v * np.sin(x[:, 2]), u[:, 1], u[:, 0] - 0.1 * v], axis=1)


def robot_of(function, **options):
    return kb.Robot(function, states=STATES, controls=CONTROLS, shape=SHAPE, **options)


def random_edges(problem, count, longest=1.0):
    rng = np.random.default_rng(1)
    durations = rng.uniform(0.01, longest, count)
    return problem.states.sample(count, rng), problem.controls.sample(count, rng), durations


def rk4(function, x, u, dt):
    def f(state):
        return np.array(function(state.copy(), u.copy()), float)

    k1 = f(x)
    k2 = f(x + dt / 2 * k1)
    k3 = f(x + dt / 2 * k2)
    return x + dt / 6 * (k1 + 2 * k2 + 2 * k3 + f(x + dt * k3))


def test_a_traced_function_is_the_equations_that_one_would_write():
    robot = robot_of(skater, parameters={"drag": 0.1}, trace=True)
    assert robot.to_dict()["equations"] == {
        "x": "v * cos(theta)",
        "y": "v * sin(theta)",
        "theta": "w",
        "v": "a - drag * v",
    }


def limited(value):
    return max(-0.5, min(0.5, value))


def with_math(x, u):
    rates = np.zeros(3)
    rates[0] = math.sin(x[0]) * math.atan2(x[1], 2) + limited(u[0])
    rates[1:] = math.exp(-abs(x[2])), float(u[1]) ** 2
    return rates


def with_branches(x, u):
    if x[0] > 0 and x[1] < 0.2:
        force = u[0]
    elif not x[2] > 0.1:
        force = -u[1]
    else:
        force = 0.5
    return force, 1 if u[0] > u[1] else x[0], 0


def with_a_mass_matrix(x, u):
    mass = np.array([[3 + np.cos(x[0]), 0.3 * x[1]], [0.3 * x[1], 2]], dtype=float)
    return np.concatenate([np.linalg.solve(mass, u - x[:2]), [np.linalg.det(mass)]])


def in_place(x, u):
    x = np.asarray(x, dtype=np.float64)
    x *= -1
    x[:2] += np.eye(2) @ u
    return x


A = np.array([[0, 1, 0], [-2, 0.5, 1], [1, 1, -1.5]])
FUNCTIONS = [
    with_math,
    with_branches,
    with_a_mass_matrix,
    in_place,
    lambda x, u: A @ x + A[:, :2].dot(u),
    lambda x, u: np.tanh(np.hstack([x, u]) @ np.vstack([A, A[:2]])) @ A,
    lambda x, u: np.where(x > 0, np.clip(x, 0.1, 0.4), np.maximum(x, u[0])),
    lambda x, u: np.cross(x, [1, u[0], 2]) * np.linalg.norm(x) / (1 + np.sum(u**2)),
    lambda x, u: [x[0] - (x[1] - x[2]), x[0] / (2 * (3 + x[1])), -(x[0] ** 2) + (-2) ** 2 * -x[1]],
    lambda x, u: [x[0] % 0.3, x[1] // 0.3, ((x[0] > 0) & ~(x[1] > 0) | (u[0] > 0.5)) * 2.0],
    lambda x, u: [np.max(x), x.min() + x.mean(), np.sign(u[0]) * np.hypot(*x[:2]) + 2 ** x[2]],
    lambda x, u: np.dot(A, x).clip(-1, 1) + np.r_[u, 1e-7],
    pytest.param(
        lambda x, u: np.einsum("ij,j->i", A, x),
        marks=pytest.mark.skipif(
            np.lib.NumpyVersion(np.__version__) < "1.25.0", reason="old NumPy"
        ),
    ),
    lambda x, u: np.stack([x[..., 1], u[..., 0], -np.sqrt(2 + x[..., 0])], axis=-1),
]


@pytest.mark.parametrize("function", FUNCTIONS)
def test_a_step_of_a_trace_is_a_step_of_its_function(function):
    states = {name: [-2, 2] for name in ("p", "t1", "r")}
    robot = kb.Robot(function, states=states, controls=CONTROLS, trace=True)
    problem = kb.load(robot=robot, start=[0, 0, 0], goal={"state": [1, 1, 1], "radius": 0.1})
    x, u, _ = random_edges(problem, 50)
    x /= 2
    expected = [rk4(function, *pair, problem.time_step) for pair in zip(x, u, strict=True)]
    found = problem.propagate(x, u, problem.time_step).states
    np.testing.assert_allclose(found, expected, rtol=0, atol=1e-12)


def test_a_function_of_rows_is_traced_too():
    assert robot_of(skater_in_rows, trace=True).to_dict()["equations"]["v"] == "a - 0.1 * v"


def test_an_attitude_is_four_coordinates():
    def spinning(q, u):
        return 0.5 * u[0] * np.array([-q[3], q[2], -q[1], q[0]])

    for trace in (True, False):
        robot = kb.Robot(spinning, states={"q": "attitude"}, controls={"w": [-1, 1]}, trace=trace)
        problem = kb.load(
            robot=robot, start=[1, 0, 0, 0], goal={"state": [0, 0, 0, 1], "radius": 0.1}
        )
        end = problem.propagate(problem.start, [1], 1).states[0]
        np.testing.assert_allclose(end, [math.cos(0.5), 0, 0, math.sin(0.5)], atol=1e-9)


def with_a_table(x, u):
    return [*skater(x, u)[:3], u[0] - np.interp(x[3], [-1, 2], [-0.1, 0.2])]


def with_an_index(x, u):
    return [*skater(x, u)[:3], u[0] - [0.1, 0.1][int(x[3] > 0)] * x[3]]


def cheating(x, u):
    return skater(x, u, drag=0.1 if x.dtype == float else 0.2)


@pytest.mark.parametrize("function", [with_a_table, with_an_index, cheating])
def test_what_cannot_be_traced_is_called_and_says_why(function):
    with pytest.raises(kb.InputError, match="cannot be traced, because"):
        robot_of(function, trace=True)
    with pytest.warns(kb.RunWarning, match="called in batches"):
        called = kb.load(TASK, robot=robot_of(function))
    edges = random_edges(called, 20)
    expected = kb.load(TASK, robot=robot_of(skater)).propagate(*edges)
    np.testing.assert_allclose(called.propagate(*edges).states, expected.states, atol=1e-12)


def test_a_called_robot_moves_and_collides_as_the_traced_one_in_large_batches():
    sizes = []

    def counting(x, u):
        sizes.append(len(x))
        return skater_in_rows(x, u)

    called = kb.load(TASK, robot=robot_of(counting, trace=False))
    edges = random_edges(called, 1024)
    sizes.clear()
    found = called.propagate(*edges)
    expected = kb.load(TASK, robot=robot_of(skater)).propagate(*edges)
    assert 200 < expected.valid.sum() < 900
    assert (found.valid != expected.valid).sum() <= 2  # their margins differ by a hair
    both = found.valid & expected.valid
    np.testing.assert_allclose(found.states[both], expected.states[both], atol=1e-12)
    np.testing.assert_array_equal(found.arrival_cost, expected.arrival_cost)
    assert max(sizes) == 256
    assert np.mean(sizes) > 100


def test_a_network_in_single_precision_gives_plans_that_pass_their_check():
    rng = np.random.default_rng(0)
    first, second = rng.normal(size=(6, 64)).astype("f4"), rng.normal(size=(64, 4)).astype("f4")

    def learned(x, u):
        hidden = np.tanh(np.hstack([x, u]).astype("f4") @ first)
        return skater_in_rows(x, u) + 0.003 * (hidden @ second)

    robot = robot_of(learned, trace=False, top_speed=2.2)
    problem = kb.load(TASK, robot=robot, goal={"state": {"x": 3, "y": 6}, "radius": 1})
    result = problem.solve("rrt", iterations=50_000, stop_first=True)
    assert problem.check(result.plan).cost == result.cost


def test_a_called_robot_is_refined_as_the_traced_one():
    near = {"state": {"x": 3, "y": 5}, "radius": 0.5}
    traced = kb.load(TASK, robot=robot_of(skater), goal=near)
    called = kb.load(TASK, robot=robot_of(skater, trace=False), goal=near)
    first = traced.solve("rrt", iterations=50_000, stop_first=True)
    refined = called.refine(first.plan, "ilqr", iterations=20_000)
    assert refined.cost < 0.9 * first.cost
    assert traced.check(refined.plan)


@pytest.mark.parametrize("trace", [True, False])
def test_a_problem_sets_the_parameters_and_survives_pickling(trace):
    robot = robot_of(skater, parameters={"drag": 0.1}, trace=trace)
    problem = pickle.loads(pickle.dumps(kb.load(TASK, robot=robot, parameters={"drag": 0.5})))
    speed = problem.propagate([2, 2, 0, 1], [0, 0], 1).states[0, 3]
    assert speed == pytest.approx(math.exp(-0.5), abs=1e-9)


def test_an_exception_in_the_function_ends_the_run_and_is_raised():
    broken = False

    def fragile(x, u):
        if broken:
            raise ZeroDivisionError("mine")
        return skater_in_rows(x, u)

    problem = kb.load(TASK, robot=robot_of(fragile, trace=False))
    broken, began = True, time.monotonic()
    with pytest.raises(ZeroDivisionError, match="mine"):
        problem.solve(time=300)
    assert time.monotonic() - began < 100
    with pytest.raises(ZeroDivisionError):
        problem.check(kb.Plan(problem, [1, 0], 1))
    broken = False
    assert problem.propagate(problem.start, [1, 0], 1).valid.all()


def test_a_rate_that_is_not_finite_makes_its_edge_invalid():
    def rooted(x, u):
        return skater_in_rows(x, u) + 0 * np.sqrt(x[:, 3:] + 0.5)

    problem = kb.load(TASK, robot=robot_of(rooted, trace=False))
    assert problem.propagate(problem.start, [[0.9, 0], [-0.9, 0]], 1).valid.tolist() == [
        True,
        False,
    ]


@pytest.mark.parametrize(
    ("function", "message"),
    [
        (lambda x, u: x[:3], r"shape \(3,\), not \(4,\)"),
        (lambda x: x, "positional argument"),
        (lambda x, u: x + np.random.default_rng().random(), "other rates each time"),
    ],
)
def test_a_function_that_is_no_robot_is_refused(function, message):
    with pytest.raises(kb.InputError, match=message):
        kb.load(TASK, robot=robot_of(function, trace=False))


def test_a_bare_function_is_no_robot():
    with pytest.raises(TypeError, match=r"kinobench\.Robot\(function"):
        kb.load(TASK, robot=skater)


def test_a_suite_stores_a_traced_robot_as_text(program):
    problem = {**TASK, "name": "rink", "robot": robot_of(skater)}
    suite = {"problems": [problem], "planners": ["rrt"], "runs": 1, "budget": {"iterations": 2000}}
    database = kb.run(suite, "rink.db", progress=False)
    assert "v * cos(theta)" in database.problems.definition[0]
    assert "identical" in program("rerun", "rink.db", 1)


SOURCE = f"""
import os
import numpy as np
import kinobench as kb

drag = np.load(kb.open_file("drag.npy"))

def rates(x, u, gain):
    in_a_run = os.environ.get("PARENT", str(os.getppid())) != str(os.getppid()) and len(x) == 256
    if in_a_run:
        raise ZeroDivisionError("mine")
    v, a = x[:, 3], gain * u[:, 0]
    return np.stack([v * np.cos(x[:, 2]), v * np.sin(x[:, 2]), u[:, 1], a - drag * v], axis=1)

keys = dict(states={STATES}, controls={CONTROLS}, parameters=dict(gain=1))
called, traced = kb.Robot(rates, **keys, trace=False), kb.Robot(rates, **keys)
"""
NEAR = {**TASK, "goal": {"state": {"x": 3, "y": 3}, "radius": 0.5}}


@pytest.fixture
def source():
    np.save("drag.npy", 0.1)
    Path("mine.py").write_text(SOURCE)


def test_a_suite_stores_a_called_robot_and_repeats_its_runs(source, program):
    problem = {**NEAR, "robot": {"python": "mine.py:called"}, "parameters": {"gain": 0.7}}
    problem["name"] = "rates"
    plain = {**problem, "name": "plain", "robot": {"python": "mine.py:traced"}}
    suite = {"problems": [problem, plain], "planners": ["rrt"], "runs": 1}
    database = kb.run(suite, "mine.db", iterations=2048, progress=False)
    run = database.runs.set_index("problem").loc["rates"]
    assert run.cost == kb.load(problem).solve("rrt", iterations=2048, seed=int(run.seed)).cost
    assert database.problems.definition.str.contains("cos(theta)", regex=False).sum() == 1

    assert kb.run(suite, "mine.db", iterations=2048, progress=False).runs.shape[0] == 2
    np.save("drag.npy", 0.2)
    assert kb.run(suite, "mine.db", iterations=2048, progress=False).runs.shape[0] == 4
    Path("mine.py").unlink()
    with pytest.raises(kb.InputError, match="trust"):
        database.plot("plan", run=run.id)
    assert "identical" in program("rerun", "mine.db", run.id)


def test_an_imported_robot_may_stand_in_a_suite_and_its_exception_crashes_a_run(
    source, monkeypatch
):
    monkeypatch.syspath_prepend(Path.cwd())
    Path("imported.py").write_text(SOURCE)
    robot = importlib.import_module("imported").called
    monkeypatch.setenv("PARENT", str(os.getpid()))
    suite = {"problems": [{**NEAR, "robot": robot}], "planners": ["rrt"], "runs": 1}
    try:
        (run,) = kb.run(suite, iterations=512, progress=False).runs.itertuples()
    finally:
        del sys.modules["imported"]
    assert run.status == "crashed"
    assert "ZeroDivisionError: mine" in run.message
    with pytest.raises(kb.InputError, match="a file of its own"):
        kb.run({**suite, "problems": [{**NEAR, "robot": robot_of(skater, trace=False)}]})
    with pytest.raises(kb.InputError, match=r"must be a kinobench\.Robot"):
        kb.load(NEAR, robot={"python": "mine.py:rates"})
