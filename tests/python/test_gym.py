import numpy as np
import pytest

import kinobench as kb

gymnasium = pytest.importorskip("gymnasium")
from gymnasium.utils.env_checker import check_env  # noqa: E402


@pytest.mark.filterwarnings("error")
@pytest.mark.parametrize("name", kb.catalogue().problems)
def test_every_built_in_problem_passes_check_env(name):
    check_env(kb.load(name).env())


def test_an_episode_that_reaches_the_goal_is_a_plan_and_its_return_is_minus_the_cost(car, solved):
    env = gymnasium.make("kinobench.gym:kinobench/Problem-v0", problem=car, duration=car.time_step)
    _, _, controls = solved.plan.sample(np.arange(0.5 * car.time_step, solved.cost, car.time_step))
    actions = 2 * (controls - car.controls.min) / (car.controls.max - car.controls.min) - 1
    env.reset()
    steps = [env.step(action) for action in actions]
    assert [step[2] for step in steps] == [False] * (len(steps) - 1) + [True]
    assert steps[-1][4] == {"is_success": True}
    assert -sum(step[1] for step in steps) == pytest.approx(solved.cost)
    assert car.check(env.unwrapped.plan).cost == pytest.approx(solved.cost)


def test_an_invalid_step_ends_an_episode_and_idling_is_truncated(car):
    env = car.env(duration=1, max_time=3, failure_cost=50)
    start, _ = env.reset()
    state, reward, terminated, _, info = env.step([0, 1])
    assert (state.tolist(), reward, terminated) == (start.tolist(), -50, True)
    assert "phi" in info["reason"]
    env.reset()
    assert [env.step([0, 0])[3] for _ in range(3)] == [False, False, True]
    with pytest.raises(kb.InputError, match="not valid"):
        env.reset(options={"state": [-50, 0, 0, 0, 0]})


def test_regions_and_time_are_observed_and_decide_success():
    here = {"state": {"x": 2, "y": 3}, "radius": 0.5}
    path = [{"t": 0, "center": [1, 1]}, {"t": 9, "center": [9, 1]}]
    env = kb.load(
        robot="car",
        world={
            "min": [0, 0],
            "max": [12, 6],
            "obstacles": [{"type": "sphere", "radius": 0.2, "path": path}],
        },
        start=here["state"],
        via=[{"state": {"x": 3, "y": 3}, "radius": 0.2}],
        goal=here,
    ).env(duration=1)
    env.reset()
    steps = [env.step([a, 0]) for a in (0.5, 0, -0.5, -0.5, 0)]
    assert [step[0][-2:].tolist() for step in steps[:3]] == [[0, 1], [0, 2], [1, 3]]
    assert [step[4]["is_success"] for step in steps] == [False] * 4 + [True]
    assert env.problem.check(env.plan)
    with pytest.raises(kb.InputError, match="columns x, y, theta, v, phi, via, time"):
        env.reset(options={"state": [2, 3, 0, 0, 0]})
