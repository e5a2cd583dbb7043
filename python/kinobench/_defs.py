"""A planner's class or a part's function, as the def that a plugin in C would have."""

from __future__ import annotations

import ctypes
import inspect
import math
import re
from collections.abc import Callable
from ctypes import CFUNCTYPE, c_bool, c_double, c_uint64, c_void_p
from typing import Any

import numpy as np

from . import _calls, _hosted, _native, _values
from ._callbacks import Registry, callback
from ._values import Floats, copied
from .errors import InputError
from .parts import Batch
from .planner import Declared, Planner
from .tree import Tree

PART_KINDS = ("controls", "states", "heuristic")  # kb_part_kind
_TYPES = {"float": 0, "int": 2, "bool": 3, "str": 4}  # kb_parameter_type

ParameterDef = _native.struct(
    "kb_parameter_def",
    "text: name; int: type; double: standard min max; text: help; texts: choices; ptr: derive",
)
PlannerDef = _native.struct(
    "kb_planner_def",
    """text: name summary;
    ptr: parameters create advance report destroy list_tree reroot change_world; text: needs;
    u32: needs_version; bool: unrepeatable one_edge_at_a_time warms_up understands_time
    understands_via""",
)
Standing = _native.struct("kb_standing", "u64: iterations nodes; double: mean_node_cost")
PartDef = _native.struct(
    "kb_part_def", "text: name; int: kind; ptr: answer create destroy; bool: unrepeatable"
)
PartBatch = _native.struct(
    "kb_part_batch",
    "ptr: problem; size: count; ptr: states targets controls durations samples estimates",
)
DefList = _native.struct(
    "kb_plugin_def", "u32: version revision; size: parameter_bytes def_bytes; ptr: defs"
)
_Visitor = CFUNCTYPE(None, c_void_p, c_void_p, c_void_p, c_double, c_void_p, c_double, c_bool)

Description = dict[str, Any]  # plain data, which another process may have made
Finder = Callable[[int], Any]  # gives the class or the function, for a search with that seed

_live = Registry()


def c_name(name: str) -> bytes:
    """As a def may be named."""
    return re.sub(r"[^A-Za-z0-9_-]", "", name)[:40].encode() or b"python"


def _describe_parameter(name: str, declared: Declared, annotation: object) -> Description:
    default = declared.default
    kind = "float" if annotation in (float, "float") else type(default).__name__
    if kind not in _TYPES or (kind == "str") != (default in declared.choices):
        raise InputError(
            f"the parameter {name} is {default!r}; it must be a bool, an int, a float, or a str "
            "among its `choices`"
        )
    return {
        "name": name,
        "kind": kind,
        "default": declared.choices.index(default) if kind == "str" else float(default),
        "min": -math.inf if declared.min is None else float(declared.min),
        "max": math.inf if declared.max is None else float(declared.max),
        "choices": declared.choices,
        "help": declared.help,
    }


def _describe_planner(cls: Any) -> Description:
    if not (isinstance(cls, type) and issubclass(cls, Planner)):
        raise InputError(f"{name_of(cls)} is no subclass of kinobench.Planner")
    if cls.advance is Planner.advance or inspect.isgeneratorfunction(cls.advance):
        raise InputError(f"{cls.__name__} needs a plain method advance(self, max_iterations)")
    members: dict[str, Any] = {}
    annotations: dict[str, Any] = {}
    for base in reversed(cls.__mro__):
        members |= vars(base)
        annotations |= inspect.get_annotations(base)
    parameters = []
    for name, value in members.items():
        value = value.item() if isinstance(value, np.generic) else value
        if isinstance(value, int | float) and name[0].islower() and math.isfinite(value):
            earlier = (vars(base).get(name) for base in cls.__mro__)
            declared = next((d for d in earlier if isinstance(d, Declared)), Declared(value))
            is_float = isinstance(declared.default, float)
            value = Declared(**vars(declared) | {"default": float(value) if is_float else value})
        if not isinstance(value, Declared) or name == "repeatable":
            continue
        if hasattr(Planner, name) or name in inspect.get_annotations(Planner):
            raise InputError(f"a parameter cannot be named {name}, which a Planner has already")
        parameters.append(_describe_parameter(name, value, annotations.get(name)))
    return {
        "summary": (cls.__doc__ or "a planner in Python").strip().split("\n")[0],
        "parameters": parameters,
        "reroots": hasattr(cls, "reroot"),
    }


def name_of(thing: object) -> str:
    return str(getattr(thing, "__name__", type(thing).__name__))


def describe(kind: str, thing: Any) -> Description:
    """Raises if it is not a planner's class, or not a part's function, as `kind` asks."""
    if kind != "planner" and not callable(thing):
        raise InputError(f"`{kind}` must be a function, not {type(thing).__name__}")
    own = _describe_planner(thing) if kind == "planner" else {}
    return own | {"repeatable": bool(getattr(thing, "repeatable", True))}


def _with_functions(made: Any, **functions: Any) -> Any:
    for name, function in functions.items():
        setattr(made, name, ctypes.cast(function, c_void_p))
    made.functions = functions
    return made


def _parameter_def(p: Description) -> Any:
    names = _values.text(p["name"], "name"), _values.text(p["help"], "help")
    choices = _values.texts(p["choices"], "choices")
    return ParameterDef(
        names[0], _TYPES[p["kind"]], p["default"], p["min"], p["max"], names[1], choices
    )


def _value_of(p: Description, number: float) -> object:
    if p["kind"] == "str":
        return p["choices"][int(number)]
    return {"float": float, "int": int, "bool": bool}[p["kind"]](number)


def _timed(planner: Planner, work: Callable[[], object]) -> None:
    """Its calls of the library are not time outside kinobench."""
    before = _calls.library_seconds()
    work()
    seconds = c_double(_calls.library_seconds() - before)
    _native.library().kb_hosted_credit(planner._host.address, seconds)


def _advance(key: int, max_iterations: int) -> None:
    _timed(_live[key], lambda: _live[key].advance(min(max_iterations, 2**62)))


def _reroot(key: int) -> None:
    _live[key]._take_start()
    _timed(_live[key], _live[key].reroot)


def _report(key: int, address: int) -> None:
    tree = vars(_live[key]).get("tree")
    if isinstance(tree, Tree):
        standing = Standing.from_address(address)
        standing.nodes, standing.mean_node_cost = len(tree), tree._cost_sum / len(tree)


def planner_def(name: str, description: Description, find: Finder) -> Any:
    declared = description["parameters"]

    def create(address: int, values: int, out: int) -> None:
        cls = find(_hosted.HostView.from_address(address).seed)
        host = _hosted.Host(address)
        planner = cls.__new__(cls)
        planner._host, planner.problem, planner.seed = host, host.problem, host.view.seed
        planner.rng = np.random.default_rng(planner.seed)
        for p, number in zip(declared, copied(values, len(declared)), strict=True):
            setattr(planner, p["name"], _value_of(p, number))
        try:
            planner._take_start()
            _timed(planner, lambda: (planner.__init__(), planner.setup()))
        except BaseException:
            host.problem.give_back()
            raise
        _live.lend(planner, out)

    summary = _values.text(description["summary"], "summary")
    made = PlannerDef(c_name(name), summary, unrepeatable=not description["repeatable"])
    made.understands_time = made.understands_via = True
    return _with_functions(
        made,
        parameters=(ParameterDef * (len(declared) + 1))(*map(_parameter_def, declared)),
        create=callback(create, c_void_p, c_void_p, c_void_p),
        advance=callback(_advance, c_void_p, c_uint64),
        report=CFUNCTYPE(None, c_void_p, c_void_p)(_report),
        destroy=CFUNCTYPE(None, c_void_p)(lambda key: _live.pop(key)._host.problem.give_back()),
        list_tree=CFUNCTYPE(None, c_void_p, _Visitor, c_void_p)(
            lambda key, visit, context: _live[key]._list_tree(visit, context)
        ),
        reroot=callback(_reroot, c_void_p) if description["reroots"] else None,
    )


class _Part:
    def __init__(self, kind: str, thing: Any, view: int, seed: int) -> None:
        self.kind, self.problem = kind, _hosted.BorrowedProblem(view)
        self.rng = np.random.default_rng(seed)
        try:
            self.function = thing(self.problem) if isinstance(thing, type) else thing
        except BaseException:
            self.problem.give_back()
            raise

    def answer(self, address: int) -> None:
        asked = PartBatch.from_address(address)
        states, controls = len(self.problem.states), len(self.problem.controls)

        def given(source: int | None, *width: int) -> Floats:
            return copied(source or 0, (asked.count if source else 0, *width))

        batch = Batch(
            self.problem,
            self.rng,
            given(asked.states or asked.samples, states),
            given(asked.targets, states),
            given(asked.controls, controls),
            given(asked.durations),
            given(asked.estimates),
        )
        answer = self.function(batch)
        if self.kind == "states":
            self.put(answer, "states", asked.samples, (asked.count, states))
        elif self.kind == "heuristic":
            self.put(answer, "estimates", asked.estimates, (asked.count,))
        else:
            if isinstance(answer, tuple) and len(answer) == 2:
                answer, durations = answer
                if np.ndim(durations) == 0:
                    durations = np.full(asked.count, durations)
                self.put(durations, "durations", asked.durations, (asked.count,))
            self.put(answer, "controls", asked.controls, (asked.count, controls))

    def put(self, answer: Any, name: str, target: int, shape: tuple[int, ...]) -> None:
        if answer is None:
            raise InputError(f"the function returned None, in place of {name} of the shape {shape}")
        try:
            array = _values.floats(answer, name)
        except TypeError as cause:
            raise InputError(f"the function returned no numbers: {cause}") from None
        one_column = (*shape, 1)[1] == 1 and array.shape in ((shape[0],), (shape[0], 1))
        if array.shape != shape and not one_column:
            raise InputError(
                f"the function returned {name} of the shape {array.shape}; they must be {shape}"
            )
        ctypes.memmove(target, array.ctypes.data, array.nbytes)


def part_def(kind: str, name: str, description: Description, find: Finder) -> Any:
    def create(view: int, seed: int, out: int) -> None:
        _live.lend(_Part(kind, find(seed), view, seed), out)

    return _with_functions(
        PartDef(c_name(name), PART_KINDS.index(kind), unrepeatable=not description["repeatable"]),
        create=callback(create, c_void_p, c_uint64, c_void_p),
        answer=callback(lambda key, batch: _live[key].answer(batch), c_void_p, c_void_p),
        destroy=CFUNCTYPE(None, c_void_p)(lambda key: _live.pop(key).problem.give_back()),
    )


def make_def(kind: str, name: str, description: Description, find: Finder) -> Any:
    if kind == "planner":
        return planner_def(name, description, find)
    return part_def(kind, name, description, find)


def def_list(defs: list[Any]) -> Any:
    """As KB_DEF_LIST makes it. It keeps the defs alive."""
    pointers = (c_void_p * (len(defs) + 1))(*map(ctypes.addressof, defs))
    sizes = ctypes.sizeof(ParameterDef), ctypes.sizeof(defs[0])
    made = DefList(1, 2, *sizes, ctypes.addressof(pointers))
    made.needs = defs, pointers
    return made
