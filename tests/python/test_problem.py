import copy
import gc
import json
import pickle
import signal
import subprocess
import sys
import threading
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import numpy as np
import pytest

import kinobench as kb


def test_a_solve_is_the_programs_to_the_bit(program):
    flags = ["--iterations", 20_000, "--seed", 7, "--set", "goal.radius=1", "--set", "batch=8"]
    program("solve", "car-walls", "-p", "dirt", *flags, "-o", "theirs.json")
    problem = kb.load("car-walls", goal={"radius": 1})
    result = problem.solve("dirt", iterations=20_000, seed=7, batch=8)
    theirs = json.loads(Path("theirs.json").read_text())
    assert result.plan.to_json() == Path("theirs.json").read_text()
    assert result.cost == theirs["cost"] == problem.check("theirs.json").cost
    assert result.plan.controls.tolist() == [edge["control"] for edge in theirs["edges"]]
    assert result.plan.states.tolist() == [edge["state"] for edge in theirs["edges"]]


def test_a_name_a_path_and_a_dict_load_the_same_problem(program):
    Path("café").write_text(program("show", "car-walls"))
    overrides = {"goal": {"radius": np.float32(1.5)}, "name": 'é \x85 \U0001f697 "#'}
    keys = {"use": "car-walls", "goal": {"radius": 9}}
    for source in ("car-walls", Path("café"), keys, kb.load(keys)):
        problem = kb.load(source, **overrides)
        assert (problem.robot, problem.goals[0].radius) == ("car", 1.5)
        assert problem.name == overrides["name"]
        assert problem.states.names == ("x", "y", "theta", "v", "phi")


def test_edges_and_samples_follow_the_closed_form():
    line = kb.load("double-integrator-origin")
    rng = np.random.default_rng(0)
    x, u, t = rng.uniform(-0.3, 0.3, (3000, 2)), rng.uniform(-0.5, 0.5, (3000, 1)), rng.random(3000)
    edges = line.propagate(np.asfortranarray(x), u, t)
    assert edges.valid.all()
    np.testing.assert_allclose(edges.states[:, 0], x[:, 0] + x[:, 1] * t + u[:, 0] * t**2 / 2)
    np.testing.assert_allclose(edges.cost, t)

    times, states, controls = kb.Plan(line, [[0.5], [-0.25]], [1, 0.55]).sample(0.5)
    np.testing.assert_allclose(times, [0, 0.5, 1, 1.5, 1.55])
    np.testing.assert_allclose(states[:, 1] - line.start[1], [0, 0.25, 0.5, 0.375, 0.3625])
    assert controls[:, 0].tolist() == [0.5, 0.5, -0.25, -0.25, -0.25]


def test_a_failed_edge_is_an_answer_with_a_reason_and_a_path(car):
    edges = car.propagate(car.start, [[0.5, 0], [9, 0]], 1, trace=True)
    assert edges.valid.tolist() == [True, False]
    assert edges.reasons == [None, "the control a is past its limits"]
    np.testing.assert_array_equal(edges.paths[0][1][[0, -1]], [car.start, edges.states[0]])
    assert len(car.propagate([], [], [])) == 0


def test_a_whole_state_carries_on_exactly_on_an_engine():
    rover = kb.load("rover-hills")
    half = rover.propagate(rover.start, [1, 1], 5 * rover.time_step).states
    assert half.shape[1] == rover.state_size > len(rover.states)
    twice = rover.propagate(half, [1, 1], 5 * rover.time_step)
    assert twice.valid.all()
    whole = rover.propagate(rover.start, [1, 1], 10 * rover.time_step)
    np.testing.assert_array_equal(twice.states, whole.states)


def test_an_edited_plan_is_judged_saved_and_repaired(car, solved, program):
    plan = solved.plan
    assert car.check(plan).cost == solved.cost
    controls = plan.controls.copy()
    controls[3, 0] = 9
    verdict = car.check(kb.Plan(car, controls, plan.durations))
    assert (bool(verdict), verdict.edge, verdict.cost) == (False, 3, np.inf)
    assert "outside its limits" in verdict.reason

    kb.Plan(car, plan.controls, plan.durations, plan.states).save("mine.json")
    assert program("check", "car-walls", "mine.json").startswith("valid")
    refined = car.refine("mine.json", "mppi", iterations=30_000, samples=32)
    assert car.check(refined.plan).cost == refined.cost < solved.cost


def test_no_plan_is_no_failure(car):
    result = car.solve("rrt", iterations=16)
    assert (result.solved, result.cost, result.plan) == (False, np.inf, None)


def test_states_are_tested_and_measured(car):
    outside = car.start.copy()
    outside[0] = -50
    found = car.test_states([car.start, outside])
    assert found.valid.tolist() == [True, False]
    assert found.clearance[0] > 0 and found.reasons[1]
    assert car.goal_distance(car.goals[0].state)[0] == 0 < car.goal_distance(car.start)[0]


def test_samples_fall_evenly_on_each_stretch_between_via_regions(tmp_path):
    path = tmp_path / "fetch.yaml"
    path.write_text(
        "robot: car\nworld: {min: [0, 0], max: [12, 6]}\nstart: {x: 2, y: 3}\n"
        "via: [{state: {x: 9, y: 3}, radius: 1}, {state: {x: 6, y: 1}, radius: 1}]\n"
        "goal: {state: {x: 2, y: 3}, radius: 1}\n"
    )
    states = kb.load(path).states
    passed = states.sample(3000, 1)[:, states.names.index("via")]
    values, counts = np.unique(passed, return_counts=True)
    assert values.tolist() == [0, 1, 2]
    assert counts.min() > 900


def test_the_index_agrees_with_brute_force():
    line = kb.load("double-integrator-origin")
    points, queries = line.states.sample(500, 1), line.states.sample(20, 2)
    index = kb.Index(line)
    assert index.add(points).tolist() == list(range(500))
    index.remove(0)
    distances = np.linalg.norm((queries[:, None] - points) * line.weights, axis=2)[:, 1:]
    assert (
        index.query(queries, k=3).ids.tolist() == (distances.argsort()[:, :3] + 1).ravel().tolist()
    )
    assert len(index) == 499


def test_the_lower_bound_is_below_a_plans_cost(car, solved):
    heuristic = kb.CostToGo(car)
    assert 0 < heuristic.lower_bound(car.start)[0] < heuristic.estimate(car.start)[0]
    assert heuristic.lower_bound(car.start)[0] < solved.cost


def test_a_solver_keeps_its_plan_until_an_obstacle_blocks_it(car, solved):
    solver = kb.Solver(car, "dirt", batch=16)
    first = solver.advance(iterations=20_000)
    assert (first.cost, solver.stopped) == (solved.cost, "limit")
    edge = first.plan.durations[0]
    assert solver.update(start=first.plan.states[0], elapsed=edge).cost == pytest.approx(
        first.cost - edge
    )
    rock = {"type": "sphere", "center": first.plan.states[10, :2], "radius": 0.3}
    assert not solver.update(obstacles=[rock]).solved
    solver.update(goals=[{"state": {"x": car.start[0] + 3}, "radius": 0.2}])
    again = solver.advance(iterations=50_000, stop_first=True)
    assert solver.problem.check(again.plan)
    assert again.plan.states[-1, 0] == pytest.approx(car.start[0] + 3, abs=0.2)


def test_the_catalogue_lists_what_the_program_does(program):
    found = kb.catalogue()
    listed = json.loads(program("list", "robots", "--format", "json"))
    assert set(found.robots) <= {row["name"] for row in listed}
    assert "car" in found.robots and "car-walls" in found.problems and "ilqr" in found.optimisers
    assert found.planners["sst"].parameters["pruning_radius"].default is None


BAD_CALLS = [
    (lambda car: kb.load("car-wals"), kb.InputError, 'did you mean "car-walls"'),
    (lambda car: kb.load("car-walls", gaol=1), kb.InputError, '^unknown key "gaol"'),
    (lambda car: kb.load("no/such.yaml"), kb.InputError, "no/such.yaml"),
    (lambda car: kb.load("car\0"), kb.InputError, "NUL"),
    (lambda car: kb.load(7), TypeError, "must be a string"),
    (lambda car: kb.load("car-walls", goal={"radius": object()}), TypeError, "goal.radius"),
    (lambda car: kb.load("car-walls", goal={"radius": np.nan}), kb.InputError, "radius"),
    (lambda car: car.solve("sst", prunning_radius=1), kb.InputError, "did you mean"),
    (lambda car: car.solve(time=0), kb.InputError, "above 0"),
    (lambda car: car.solve(time=np.inf), kb.InputError, "inf seconds"),
    (lambda car: car.solve(iterations=-1), kb.InputError, "from 1"),
    (lambda car: car.solve(seed=0.5), TypeError, "whole number"),
    (lambda car: car.propagate(np.zeros((4, 3)), [0, 0], 1), kb.InputError, r"\(n, 5\)"),
    (lambda car: car.propagate(np.zeros((2, 2, 5)), [0, 0], 1), kb.InputError, "shape"),
    (lambda car: car.propagate(np.zeros((4, 5)), [0, 0], [1, 1]), kb.InputError, "rows differ"),
    (lambda car: car.propagate(car.start, [[0, 0], [0]], 1), kb.InputError, "not an array"),
    (lambda car: car.propagate(car.start, None, 1), TypeError, "real numbers"),
    (lambda car: car.propagate(car.start, [1j, 0], 1), TypeError, "real numbers"),
    (lambda car: car.propagate(car.start, [np.nan, 0], 1), kb.InputError, r"controls\[0\] is nan"),
    (lambda car: car.propagate(car.start, [0, 0], -1), kb.InputError, "above 0"),
    (lambda car: car.check(None), TypeError, "must be a Plan"),
    (lambda car: car.check(kb.Plan(kb.load("pendulum-swingup"), [0], 1)), kb.InputError, "shape"),
    (lambda car: kb.Plan(car, [0, 0], 1).sample(1e-300), kb.InputError, "."),
    (lambda car: kb.Plan(car, [0, 0], np.nan).sample(), kb.InputError, "."),
    (lambda car: kb.Index(car).remove(5), kb.InputError, "5"),
    (lambda car: kb.Solver(car).update(start=[1, 2]), kb.InputError, "start"),
    (lambda car: kb.Solver(car).update(obstacles=[{"type": "box"}]), kb.InputError, "center"),
    (lambda car: copy.copy(kb.Index(car)), TypeError, "cannot be copied"),
    (lambda car: copy.deepcopy(kb.Solver(car)), (TypeError, ValueError), "."),
]


@pytest.mark.parametrize(("call", "kind", "message"), BAD_CALLS)
def test_bad_input_is_an_exception(car, call, kind, message):
    with pytest.raises(kind, match=message):
        call(car)


def test_what_a_problem_made_outlives_it(solved):
    problem = kb.load("car-walls")
    index, solver, start = kb.Index(problem), kb.Solver(problem), problem.start
    edges = problem.propagate(start, [1, 0], 1)
    expected = edges.states.copy()
    del problem
    gc.collect()
    index.add(edges.states)
    assert solver.advance(iterations=64).iterations == 64
    np.testing.assert_array_equal(edges.states, expected)
    plan = pickle.loads(pickle.dumps(solved)).plan
    assert plan.problem.check(plan).cost == solved.cost


def test_threads_share_a_problem_and_an_index(car, solved):
    batch = car.states.sample(1024, 1), car.controls.sample(1024, 2), 0.5
    expected, index = car.propagate(*batch).states, kb.Index(car)

    def work(_):
        for _ in range(10):
            np.testing.assert_array_equal(car.propagate(*batch).states, expected)
            index.add(batch[0][:50])
            assert (index.query(batch[0][:50]).distances == 0).all()
        return car.solve("dirt", iterations=20_000).cost

    with ThreadPoolExecutor(3) as pool:
        assert set(pool.map(work, range(3))) == {solved.cost}
    assert len(index) == 1500


def test_a_busy_solver_holds_no_lock_of_pythons_and_refuses_all_but_cancel(car):
    solver = kb.Solver(car, "dirt")
    worker = threading.Thread(target=lambda: solver.advance(time=300))
    worker.start()
    while not solver._lock.locked():
        pass
    with pytest.raises(kb.InputError, match="busy"):
        solver.update(start=car.start)
    solver.cancel()
    worker.join()
    assert solver.stopped == "cancelled"


LONG_CALLS = {
    "solve": "car.solve(time=600)",
    "advance": "kb.Solver(car).advance(time=600)",
    "propagate": "car.propagate(car.start, [[0, 0]] * 2_000_000, 100)",
    "function": "kb.load(robot=called, start=[0], goal=dict(state=[1], radius=0.1)).solve(time=99)",
    "suite": "kb.run('quick', time=600, progress=False)",
}


@pytest.mark.parametrize("call", LONG_CALLS.values(), ids=LONG_CALLS)
def test_ctrl_c_ends_a_long_call_and_the_interpreter_goes_on(call):
    script = f"""if True:
        import os, signal, sys, threading
        sys.path.insert(0, {str(Path(kb.__file__).parents[1])!r})
        import kinobench as kb
        signal.signal(signal.SIGINT, signal.default_int_handler)
        car = kb.load("car-walls")
        spaces = dict(states=dict(x=[0, 1]), controls=dict(u=[0, 1]))
        called = kb.Robot(lambda x, u: u, **spaces, trace=False)
        try:
            threading.Timer(0.6, os.kill, [os.getpid(), {int(signal.SIGINT)}]).start()
            {call}
        except KeyboardInterrupt:
            print(car.solve(iterations=64).iterations)
    """
    done = subprocess.run(
        [sys.executable, "-c", script], capture_output=True, text=True, timeout=120
    )
    assert (done.stdout, done.stderr) == ("64\n", "")


def test_a_solver_takes_obstacles_that_move():
    solver = kb.Solver(kb.load("car-crossing"), "dirt")
    first = solver.advance(iterations=20_000, stop_first=True)
    assert first.plan.states[-1, -1] == pytest.approx(first.cost)
    *there, _, _, _, when = first.plan.states[2]
    path = [{"t": when - 0.1, "center": [0, 0]}, {"t": when, "center": there}]
    late = [{**point, "t": point["t"] + 100} for point in path]
    assert solver.update(obstacles=[{"type": "sphere", "radius": 0.1, "path": late}]).solved
    assert not solver.update(obstacles=[{"type": "sphere", "radius": 0.1, "path": path}]).solved


def test_a_solver_takes_polygons_and_meshes(car):
    solver = kb.Solver(car)
    x, y = car.start[:2]
    square = [[x - 1, y - 1], [x + 1, y - 1], [x + 1, y + 1], [x - 1, y + 1]]
    wall = {
        "type": "mesh",
        "vertices": [[x - 1, y, -1], [x + 1, y, -1], [x, y, 1]],
        "triangles": [[0, 1, 2]],
    }
    for obstacle in {"type": "polygon", "points": square}, wall:
        with pytest.raises(kb.InputError, match=f"a {obstacle['type']}"):
            solver.update(obstacles=[{"keep": 1}, obstacle])
    solver.update(obstacles=[{**wall, "center": [0, 3], "rpy": [0.1, 0, 0]}])
