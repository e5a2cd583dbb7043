import json
import re
from pathlib import Path

import numpy as np
import pytest

import kinobench as kb

PAGE = Path(__file__).parents[2] / "docs/guides/execution.md"


def test_the_manuals_example_runs_as_printed():
    names = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL):
        exec(block, names)
    assert names["tried"].succeeded == names["tried"].trials == 100
    assert names["arrived"]


def test_trials_are_those_of_the_command(car, solved, program):
    solved.plan.save("plan.json")
    tried = car.execute(solved.plan, parameters={"wheelbase": (0.9999, 1.0001)}, trials=3)
    words = "--set", "wheelbase=[0.9999, 1.0001]", "--trials", 3, "--json"
    outcomes = json.loads(program("execute", "car-walls", "plan.json", *words))["outcomes"]
    assert tried.tracking_errors.tolist() == [each["tracking_error"] for each in outcomes]
    assert tried.parameters["wheelbase"][2] == outcomes[2]["parameters"]["wheelbase"]
    with pytest.raises(kb.InputError, match="did you mean"):
        car.execute(solved.plan, nois=0.1)
    with pytest.raises(kb.InputError, match="state"):
        car.controller(solved.plan)(0, [1, 2])


@pytest.mark.parametrize("trace", [True, False])
def test_a_robot_in_python_can_differ_in_a_parameter(trace):
    def cart(x, u, gain):
        return np.stack([x[..., 1], gain * u[..., 0]], axis=-1)

    robot = kb.Robot(
        cart,
        parameters={"gain": 1},
        states={"x": [-5, 5], "v": [-5, 5]},
        controls={"a": [-1, 1]},
        trace=trace,
    )
    line = kb.load(robot=robot, time_step=0.1, start=[0, 0], goal={"state": [2, 0], "radius": 0.1})
    plan = kb.Plan(line, [[0.5], [-0.5]], [2, 2])
    open_loop = line.execute(plan, "none", parameters={"gain": "-20%"})
    assert open_loop.tracking_errors[0] == pytest.approx(0.4)
    assert "out of time" in open_loop.reasons[0]
    assert line.execute(plan, parameters={"gain": "-20%"}).arrived.all()
