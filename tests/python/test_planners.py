"""Planners and parts in Python, in the caller's process."""

import gc
import signal
import threading
from pathlib import Path

import numpy as np
import pytest

import kinobench as kb

EXAMPLES = Path(__file__).parents[2] / "examples" / "python"


def inside(problem, work, **limits):
    """Does `work(planner)` as one round."""

    class Once(kb.Planner):
        def advance(self, max_iterations):
            if not hasattr(self, "_done"):
                self._done = True
                work(self)

    return problem.solve(Once, **{"iterations": 10**6} | limits)


@pytest.mark.parametrize("name", ["numpy_rrt.py:RRT", "mppi.py:MPPI"])
def test_each_example_finds_a_valid_plan_and_repeats(name):
    problem = kb.load("double-integrator-origin", goal={"radius": 0.5})
    first, again, other = (
        problem.solve(f"{EXAMPLES}/{name}", iterations=30_000, seed=seed) for seed in (1, 1, 2)
    )
    assert problem.check(first.plan).cost == first.cost == again.cost
    assert first.plan.to_json() == again.plan.to_json() != other.plan.to_json()
    assert first.nodes > 1


@pytest.mark.parametrize("keys", [{}, {"engine": "ode"}])
def test_rollouts_are_edges_one_after_another_and_are_counted(keys):
    problem = kb.load("pendulum-swingup" if keys else "car-walls", **keys)
    counts = []

    def work(planner):
        controls = problem.controls.sample(1100 * 4, 1).reshape(1100, 4, -1)[: 9 if keys else None]
        controls[0, 1, 0] = 1e3
        rollouts = planner.roll_out(planner.start, controls, [0.2, 0.1, 0.9, 0.4])
        states, alive = np.tile(planner.start, (len(controls), 1)), np.ones(len(controls), bool)
        for place, duration in enumerate([0.2, 0.1, 0.9, 0.4]):
            counts.append(alive.sum())
            edges = problem.propagate(states, controls[:, place], duration)
            alive &= edges.valid
            states[alive] = edges.states[alive]
            assert np.array_equal(rollouts.valid[:, place], alive)
            assert np.array_equal(rollouts.states[alive, place], states[alive])
            assert np.array_equal(rollouts.cost[alive, place], edges.cost[alive])
            assert np.isnan(rollouts.states[~alive, place]).all()
        assert 0 < alive.sum() < len(alive)
        planner.problem.propagate(planner.start, controls[1, 0], 0.1)

    assert inside(problem, work).iterations == sum(counts) + 1


def test_a_rollouts_plan_ends_where_it_meets_the_goal():
    problem = kb.load(
        robot="double-integrator", start=[-1, 0], goal={"state": [0, 0], "radius": 0.05}
    )

    def work(planner):
        rollouts = planner.roll_out(planner.start, [[[0], [0], [0]], [[1], [-1], [-1]]], 1)
        assert rollouts.plan_cost[0] == np.inf
        assert 1.9 < rollouts.plan_cost[1] <= 2
        planner.report_plan(*rollouts.plan(1))

    assert 1.9 < inside(problem, work).cost <= 2


def test_a_planner_sees_the_clearance_and_the_heuristic_of_its_problem(car):
    states = car.states.sample(50, 1)

    def work(planner):
        assert np.array_equal(planner.clearance(states), car.test_states(states).clearance)
        assert np.array_equal(planner.cost_to_go(states), kb.CostToGo(car).estimate(states))

    inside(car, work)


def test_the_tree_finds_its_nearest_active_node_and_the_way_there():
    problem = kb.load("double-integrator-origin")

    def work(planner):
        tree = planner.tree
        for _ in range(20):
            parents = planner.rng.integers(len(tree), size=20)
            motions = planner.sample_motions(20)
            tree.add(parents, *motions, planner.propagate(tree.states[parents], *motions))
        tree.deactivate(range(0, len(tree), 2))
        samples = planner.sample_states(30)
        distances = np.linalg.norm((samples[:, None] - tree.states) * problem.weights, axis=2)
        distances[:, ::2] = np.inf
        assert np.array_equal(tree.nearest(samples), distances.argmin(axis=1))
        assert [len(near) for near in tree.within(samples, 3)] == list((distances <= 3).sum(axis=1))
        plan = kb.Plan(problem, *tree.path(len(tree) - 1))
        assert np.allclose(plan.sample().states[-1], tree.states[-1])
        assert np.isclose(plan.duration, tree.costs[-1])

    inside(problem, work)


def test_attributes_are_parameters_with_types_and_ranges(car):
    seen = []

    class Base(kb.Planner):
        rate = kb.parameter(0.5, min=0, max=1)
        mode = kb.parameter("fast", choices=["fast", "slow"])

        def advance(self, max_iterations):
            seen.append((self.rate, self.mode, self.count, self.scale, self.greedy))

    class Tuned(Base):
        rate = 1
        count = 3
        scale: float = 2
        greedy = False

    car.solve(Tuned)
    car.solve({"python": Tuned, "mode": "slow"}, rate=0.25, count=-4, scale=0.5, greedy=True)
    assert repr(seen) == "[(1.0, 'fast', 3, 2.0, False), (0.25, 'slow', -4, 0.5, True)]"
    for wrong in ({"rate": 2}, {"count": 0.5}, {"mode": "other"}, {"cont": 1}):
        with pytest.raises(kb.InputError):
            car.solve(Tuned, **wrong)


def test_an_exception_reaches_the_caller_as_itself(car):
    with pytest.raises(ZeroDivisionError):
        inside(car, lambda planner: 1 / 0)
    with pytest.raises(KeyError):
        car.solve("rrt", controls=lambda batch: {}["missing"])
    with pytest.raises(kb.RunError, match="failed its check"):
        inside(car, lambda planner: planner.report_plan([0, 0], 1))
    with pytest.raises(kb.InputError, match=r"no subclass of kinobench\.Planner"):
        car.solve(dict)


def test_what_a_search_lent_is_refused_once_it_has_ended():
    kept = []
    inside(kb.load("car-walls"), lambda p: kept.extend([p, p.tree, kb.CostToGo(p.problem)]))
    planner, tree, heuristic = kept
    gc.collect()
    for use in (
        lambda: planner.propagate(planner.start, [0, 0], 1),
        lambda: planner.report_plan([0, 0], 1),
        lambda: planner.clearance(planner.start),
        lambda: planner.problem.goal_distance(planner.start),
        lambda: tree.nearest(planner.start),
        lambda: heuristic.estimate(planner.start),
    ):
        with pytest.raises(kb.InputError, match="has ended"):
            use()


def test_a_solver_keeps_a_planner_that_reroots():
    starts = []

    class Follower(kb.Planner):
        def advance(self, max_iterations):
            starts.append((id(self), self.tree.states[0].tolist()))
            self.propagate(self.start, [0], 0.1)

        def reroot(self):
            pass

    solver = kb.Solver(kb.load("double-integrator-origin", start=[1, 0]), Follower)
    solver.advance(iterations=1)
    solver.update(start=[2, 0])
    solver.advance(iterations=1)
    assert starts == [(starts[0][0], [1, 0]), (starts[0][0], [2, 0])]


def test_ctrl_c_ends_a_planner(car):
    class Endless(kb.Planner):
        def advance(self, max_iterations):
            self.propagate(self.start, [0, 0], 0.1)
            if not hasattr(self, "_sent"):
                self._sent = True
                signal.pthread_kill(main, signal.SIGINT)

    main = threading.get_ident()
    with pytest.raises(KeyboardInterrupt):
        car.solve(Endless, time=1e6)


SAME = {
    "controls": lambda batch: (batch.controls, batch.durations),
    "states": lambda batch: batch.states,
    "heuristic": lambda batch: batch.estimates,
}


@pytest.mark.parametrize(
    "planner, parts", [("sst", ["controls", "states"]), ("dirt", ["controls", "heuristic"])]
)
def test_parts_that_return_the_planners_own_answers_change_nothing(car, planner, parts):
    own = car.solve(planner, iterations=3000)
    same = car.solve(planner, iterations=3000, **{part: SAME[part] for part in parts})
    assert (same.steps, same.nodes, same.cost) == (own.steps, own.nodes, own.cost)


def test_each_part_steers_the_search():
    problem = kb.load("double-integrator-origin", start=[-5, 0])
    targets, starts = [], []

    def push(batch):
        targets.extend(batch.targets.tolist())
        starts.extend(batch.states.tolist())
        return np.ones(len(batch)), 0.1

    problem.solve(
        "rrt", iterations=64, controls=push, states=lambda b: np.tile([1, 2], (len(b), 1))
    )
    assert targets == [[1, 2]] * 64
    assert np.allclose(np.unique(np.array(starts)[:, 1]), [0, 0.1, 0.2, 0.3])

    class Forwards:
        def __init__(self, problem):
            self.speed = 1

        def __call__(self, batch):
            return np.where(batch.states[:, self.speed] < 0, np.inf, batch.estimates)

    def watch(batch):
        starts.extend(batch.states.tolist())
        return batch.controls

    starts.clear()
    problem.solve("dirt", iterations=2000, heuristic=Forwards, controls=watch)
    assert len(starts) == 2000
    assert np.array(starts)[:, 1].min() >= 0


@pytest.mark.parametrize(
    "part, function, message",
    [
        ("controls", lambda b: b.controls.T, r"shape \(2, 16\); they must be \(16, 2\)"),
        ("controls", lambda b: b.controls[0], r"shape \(2,\)"),
        ("controls", lambda b: None, "returned None"),
        ("controls", lambda b: "left", "no numbers"),
        ("controls", lambda b: b.controls * np.nan, "is NaN"),
        ("controls", lambda b: b.controls + 100, "outside"),
        ("controls", lambda b: (b.controls, [1, 2]), "durations of the shape"),
        ("states", lambda b: b.states[:, :2], "states of the shape"),
        ("heuristic", lambda b: b.states, "estimates of the shape"),
    ],
)
def test_a_wrong_answer_is_named(car, part, function, message):
    with pytest.raises(kb.Error, match=message):
        car.solve("dirt", iterations=100, **{part: function})


def test_a_planner_in_python_plans_among_obstacles_that_move():
    door = {"type": "sphere", "radius": 2, "path": [{"t": 9, "center": [8, 0]}]}
    door["path"].append({"t": 10, "center": [8, 20]})
    world = {"min": [-2, -2], "max": [12, 2], "obstacles": [door]}
    problem = kb.load(
        {"robot": "car", "start": {}, "goal": {"state": {"x": 8}, "radius": 0.5}, "world": world}
    )
    result = problem.solve(f"{EXAMPLES}/numpy_rrt.py:RRT", iterations=4000, seed=1)
    assert problem.check(result.plan).cost == result.cost > 9
