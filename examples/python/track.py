#!/usr/bin/env python3
"""A robot's own program tracks a plan, with no kinobench in it.

Run:
    kinobench solve car-walls -p kinopt --set margins=0.1 --set clearance=0.1 -o plan.json
    kinobench trajectory car-walls plan.json --gains > trajectory.csv
    python3 track.py trajectory.csv
"""

import csv
import itertools
import math
import sys

STATES = ("x", "y", "theta", "v", "phi")
CONTROLS = ("a", "steer_rate")
Values = dict[str, float]


def feedback(row: Values, state: Values) -> Values:
    """The row's control, less its gains times the error, within the limits."""
    error = {name: state[name] - row[name] for name in STATES}
    error["theta"] = math.remainder(error["theta"], math.tau)
    wanted = {u: row[u] - sum(row[f"K_{u}_{x}"] * error[x] for x in STATES) for u in CONTROLS}
    return {u: min(max(value, -1), 1) for u, value in wanted.items()}


def drive(state: Values, control: Values, seconds: float) -> None:
    """Stands in for the real car, whose wheelbase is 1.05 m where the plan has 1 m."""
    step = seconds / 20
    for _ in range(20):
        forward = state["v"] * math.cos(state["phi"])
        state["x"] += step * forward * math.cos(state["theta"])
        state["y"] += step * forward * math.sin(state["theta"])
        state["theta"] += step * state["v"] * math.sin(state["phi"]) / 1.05
        state["v"] += step * control["a"]
        state["phi"] += step * control["steer_rate"]


def main() -> None:
    with open(sys.argv[1], newline="") as file:
        rows = [{key: float(text) for key, text in row.items()} for row in csv.DictReader(file)]
    for closed in (False, True):
        state = {name: rows[0][name] for name in STATES}
        for row, following in itertools.pairwise(rows):
            drive(state, feedback(row, state) if closed else row, following["t"] - row["t"])
        miss = math.hypot(state["x"] - rows[-1]["x"], state["y"] - rows[-1]["y"])
        print(f"{'with feedback' if closed else 'open loop'}: {miss:.3f} m from the plan's end")


if __name__ == "__main__":
    main()
