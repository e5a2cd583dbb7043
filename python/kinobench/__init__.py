"""Kinodynamic motion planning, and its benchmarks. docs/reference/python.md is the manual.

import kinobench as kb

result = kb.load("car-walls").solve("dirt", time=1)
times, states, controls = result.plan.sample(0.01)
"""

from .components import Catalogue, Component, Parameter, catalogue
from .database import Database, Figure, open
from .errors import Error, InputError, RunError, RunWarning
from .execution import Controller, Execution
from .guidance import CostToGo, Index, Matches
from .motion import Edges, Validity
from .parts import Batch
from .plan import Plan, Result, Trajectory, Verdict
from .planner import Planner, Rollouts, parameter
from .problem import Problem, load
from .robots import Robot
from .solver import Solver
from .sources import open_file
from .spaces import Goal, Space
from .suites import run
from .tree import Tree

__all__ = [
    "Batch",
    "Catalogue",
    "Component",
    "Controller",
    "CostToGo",
    "Database",
    "Edges",
    "Error",
    "Execution",
    "Figure",
    "Goal",
    "Index",
    "InputError",
    "Matches",
    "Parameter",
    "Plan",
    "Planner",
    "Problem",
    "Result",
    "Robot",
    "Rollouts",
    "RunError",
    "RunWarning",
    "Solver",
    "Space",
    "Trajectory",
    "Tree",
    "Validity",
    "Verdict",
    "catalogue",
    "load",
    "open",
    "open_file",
    "parameter",
    "run",
]
