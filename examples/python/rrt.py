#!/usr/bin/env python3
"""Kinodynamic RRT as a command planner. docs/reference/command-planners.md has the protocol."""

import json
import math
import random
import sys
from dataclasses import dataclass
from typing import Any, Optional

Json = dict[str, Any]


@dataclass
class Node:
    state: list[float]
    cost: float = 0.0
    parent: Optional["Node"] = None
    edge: Optional[Json] = None  # the control and duration that lead here


def send(**message: Any) -> None:
    print(json.dumps(message), flush=True)


def embed(task: Json, state: list[float]) -> list[float]:
    """A point whose Euclidean distances are near the metric's: an angle becomes a circle."""
    point = []
    for axis, weight, x in zip(task["states"], task["weights"], state):
        parts = (math.cos(x), math.sin(x)) if axis["kind"] == "angle" else (x,)
        point += [weight * part for part in parts]
    return point


def draw(axes: list[Json]) -> list[float]:
    return [random.uniform(axis["min"], axis["max"]) for axis in axes]


def sample(task: Json) -> list[float]:
    state = draw(task["states"])
    if random.random() < task["parameters"].get("goal_bias", 0.05):
        goal = random.choice(task["goals"])
        return [g if named else x for x, g, named in zip(state, goal["state"], goal["weights"])]
    return state


def edges_to(node: Node) -> list[Json]:
    edges = []
    while node.parent and node.edge:
        edges.append(node.edge)
        node = node.parent
    return edges[::-1]


def main() -> None:
    task = json.loads(sys.stdin.readline())
    random.seed(task["seed"])
    tree, points, best = [Node(task["start"])], [embed(task, task["start"])], math.inf

    while True:  # until kinobench ends the run
        tries = []
        for _ in range(task["batch"]):
            target = embed(task, sample(task))
            distances = [math.dist(point, target) for point in points]
            duration = random.randint(*task["edge_steps"]) * task["time_step"]
            edge = {"control": draw(task["controls"]), "duration": duration}
            tries.append((tree[distances.index(min(distances))], edge))

        batch = [{"from": node.state, **edge} for node, edge in tries]
        send(propagate=batch, progress={"nodes": len(tree)})
        for (node, edge), answer in zip(tries, json.loads(sys.stdin.readline())["edges"]):
            goal = answer.get("goal")
            if goal and node.cost + goal["cost"] < best:
                best = node.cost + goal["cost"]
                send(plan={"edges": edges_to(node) + [{**edge, "duration": goal["duration"]}]})
            if answer["valid"]:
                tree.append(Node(answer["to"], node.cost + answer["cost"], node, edge))
                points.append(embed(task, answer["to"]))


if __name__ == "__main__":
    main()
