"""The robots, planners, optimisers, engines and built-in problems that a name can mean."""

from __future__ import annotations

import ctypes
import itertools
import math
from collections.abc import Iterable
from dataclasses import dataclass
from typing import Any

from . import _calls, _native, _values
from ._values import PathLike

_INTEGER, _SWITCH, _CHOICE = 2, 3, 4  # of kb_parameter_type


@dataclass(frozen=True)
class Parameter:
    name: str
    help: str
    default: float | int | bool | str | None  # None if it is derived from the problem
    min: float
    max: float
    choices: tuple[str, ...]


@dataclass(frozen=True)
class Component:
    name: str
    summary: str
    parameters: dict[str, Parameter]
    needs: str | None  # the capability that a planner needs of a robot


@dataclass(frozen=True)
class Catalogue:
    robots: dict[str, Component]
    planners: dict[str, Component]
    optimisers: dict[str, Component]
    engines: dict[str, Component]
    problems: tuple[str, ...]


def _until_null(pointers: Any) -> list[Any]:
    every = (pointers[i] for i in itertools.count())
    return list(itertools.takewhile(lambda each: each is not None, every)) if pointers else []


def _structs(address: int, kind: Any) -> list[Any]:
    pointers = ctypes.cast(address, ctypes.POINTER(ctypes.c_void_p))
    return [kind.from_address(each) for each in _until_null(pointers)]


def _parameter(view: Any) -> Parameter:
    choices = tuple(choice.decode() for choice in _until_null(view.choices))
    default = view.default_value
    if math.isnan(default):
        default = None
    elif view.type == _CHOICE:
        default = choices[int(default)]
    elif view.type == _SWITCH:
        default = bool(default)
    elif view.type == _INTEGER and math.isfinite(default):
        default = int(default)
    help = _values.decoded(view.help) or ""
    return Parameter(view.name.decode(), help, default, view.min, view.max, choices)


def _components(address: int) -> dict[str, Component]:
    found = {}
    for view in _structs(address, _native.Component):
        parameters = map(_parameter, _structs(view.parameters, _native.ParameterView))
        name = view.name.decode()
        found[name] = Component(
            name,
            _values.decoded(view.summary) or "",
            {parameter.name: parameter for parameter in parameters},
            _values.decoded(view.needs),
        )
    return found


def catalogue(plugins: PathLike | Iterable[PathLike] = ()) -> Catalogue:
    """What is built in, then what the plugins add."""
    request = _native.define(_native.ScenarioDef, plugins=_values.texts(plugins, "plugins"))
    made = _calls.make("catalogue", "kb_catalogue_load", ctypes.byref(request))
    view = made.read(_native.Catalogue)
    return Catalogue(
        _components(view.robots),
        _components(view.planners),
        _components(view.optimisers),
        _components(view.engines),
        tuple(name.decode() for name in _until_null(view.problems)),
    )
