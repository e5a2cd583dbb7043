"""Turns a function of the state and the control into equations, by calling it with terms."""

from __future__ import annotations

import builtins
import math
import types
from collections.abc import Callable, Mapping, Sequence
from typing import Any

import numpy as np

from ._terms import FORMS, Graph, Term, Untraceable, apply, traced
from ._values import Floats

_MAX_BRANCHES = 256


class _Module:
    """A module, with some of its functions replaced."""

    def __init__(self, module: types.ModuleType, replaced: Mapping[str, object]) -> None:
        self.__dict__.update(replaced, _module=module)

    def __getattr__(self, name: str) -> Any:
        return getattr(self._module, name)


def _is_real(dtype: Any) -> bool:
    return dtype in (None, _to_float) or np.dtype(dtype) == np.float64


def _to_float(value: Any = 0.0) -> Any:
    value = value.item() if isinstance(value, np.ndarray) else value
    return value if isinstance(value, Term) else float(value)


def _converting(original: Any) -> Callable[..., Any]:
    def convert(values: Any, dtype: Any = None, **options: Any) -> Any:
        if not _is_real(dtype):
            return original(values, dtype, **options)
        array = original(values, **options)
        return traced(array if dtype is None or array.dtype == object else array.astype(float))

    return convert


def _allocating(original: Any, dtype_at: int) -> Callable[..., Any]:
    def allocate(*arguments: Any, dtype: Any = None, **options: Any) -> Any:
        if len(arguments) == dtype_at + 1:
            *arguments, dtype = arguments  # type: ignore[assignment]
        if not _is_real(dtype):
            return original(*arguments, dtype=dtype, **options)
        return traced(original(*arguments, **options).astype(object))

    return allocate


def _applying(name: str, original: Any) -> Callable[..., Any]:
    def call(*values: Any) -> Any:
        return (
            apply(name, *values) if any(isinstance(v, Term) for v in values) else original(*values)
        )

    return call


def _choosing(name: str, original: Any) -> Callable[..., Any]:
    def choose(*values: Any, **options: Any) -> Any:
        if len(values) == 2 and not options:
            return _applying(name, original)(*values)
        return original(*values, **options)

    return choose


def _replacements() -> dict[types.ModuleType, dict[str, Any]]:
    """For the functions that would turn a term into a plain number, or have no room for one."""
    of_numpy = {name: _converting(getattr(np, name)) for name in ("array", "asarray")}
    for name, dtype_at in {"zeros": 1, "ones": 1, "empty": 1, "identity": 1, "eye": 3}.items():
        of_numpy[name] = _allocating(getattr(np, name), dtype_at)
    names = {name.replace("arc", "a").replace("power", "pow"): name for name in FORMS}
    del names["remainder"]  # math's rounds to the nearest
    return {
        np: of_numpy,
        math: {k: _applying(v, getattr(math, k)) for k, v in names.items() if hasattr(math, k)},
    }


def _with_replacements(function: Any) -> Any:
    """A copy that sees `_replacements`, as do the other functions of its module."""
    if isinstance(function, types.MethodType):
        return types.MethodType(_with_replacements(function.__func__), function.__self__)
    if not isinstance(function, types.FunctionType):
        return function
    swaps: dict[int, object] = {}
    for module, replaced in _replacements().items():
        swaps[id(module)] = _Module(module, replaced)
        swaps |= {id(getattr(module, name)): own for name, own in replaced.items()}
    scope: dict[str, Any] = {"float": _to_float, "__builtins__": builtins}
    scope |= {"min": _choosing("minimum", min), "max": _choosing("maximum", max)}

    def copy(original: types.FunctionType) -> types.FunctionType:
        made = types.FunctionType(
            original.__code__, scope, original.__name__, original.__defaults__, original.__closure__
        )
        made.__kwdefaults__ = original.__kwdefaults__
        return made

    for name, value in list(function.__globals__.items()):
        if isinstance(value, types.FunctionType) and value.__globals__ is function.__globals__:
            scope[name] = copy(value)
        else:
            scope[name] = swaps.get(id(value), value)
    return copy(function)


class _Branches:
    """Calls a function once for each way through its conditions, and joins what it gives."""

    def __init__(self, graph: Graph, call: Callable[[], list[Term]]) -> None:
        self._graph, self._call, self._count = graph, call, 0

    def follow(self, taken: dict[int, bool]) -> list[Term]:
        """`taken` has the truth of some conditions, by their ids."""
        self._count += 1
        if self._count > _MAX_BRANCHES:
            raise Untraceable(f"there are over {_MAX_BRANCHES} ways through its conditions")
        met: dict[int, Term] = {}

        def decide(condition: Term) -> bool:
            if id(condition) not in taken:
                met[id(condition)] = condition
            if len(met) > _MAX_BRANCHES:
                raise Untraceable("it loops for as long as the state or the control says")
            return taken.get(id(condition), True)

        self._graph.decide = decide
        rates, conditions = self._call(), list(met.values())
        while conditions:
            last = conditions.pop()
            others = self.follow(taken | {id(c): True for c in conditions} | {id(last): False})
            pairs = zip(rates, others, strict=True)
            rates = [a if a is b else apply("where", last, a, b) for a, b in pairs]
        return rates


class Tracer:
    """The equations must agree with the function on a few rows of `states` and `controls`."""

    def __init__(
        self,
        function: Callable[..., Any],
        names: tuple[Sequence[str], Sequence[str]],
        parameters: Mapping[str, float],
        states: Floats,
        controls: Floats,
    ) -> None:
        self._function, self._names, self._parameters = function, names, parameters
        self._samples = states, controls

    def trace(self, in_rows: bool, expected: Floats, max_terms: float) -> dict[str, Any]:
        """The keys `let` and `equations`. `in_rows` passes matrices of one row, not vectors."""
        graph = Graph(max_terms)
        try:
            with np.errstate(all="ignore"):
                rates = _Branches(graph, self._caller(graph, in_rows)).follow({})
        except Untraceable:
            raise
        except Exception as cause:
            inner = cause.__cause__
            raise (
                inner if isinstance(inner, Untraceable) else Untraceable(f"it raised {cause!r}")
            ) from cause

        found = np.stack([np.broadcast_to(rate.samples, len(expected)) for rate in rates], axis=1)
        if not np.allclose(found, expected, rtol=1e-7, atol=1e-9, equal_nan=True):
            raise Untraceable("its trace gives other rates than it does itself")
        taken = [*self._names[0], *self._names[1], *self._parameters]
        prefix = "t"
        while any(name.startswith(prefix) and name[len(prefix) :].isdigit() for name in taken):
            prefix += "t"
        shared, texts = graph.write(rates, prefix)
        equations = dict(zip(self._names[0], texts, strict=True))
        return ({"let": shared} if shared else {}) | {"equations": equations}

    def _caller(self, graph: Graph, in_rows: bool) -> Callable[[], list[Term]]:
        function = _with_replacements(self._function)
        keywords = {name: graph.leaf(name, value) for name, value in self._parameters.items()}
        inputs = [
            np.array([graph.leaf(name, rows[:, i]) for i, name in enumerate(names)], object)
            for names, rows in zip(self._names, self._samples, strict=True)
        ]

        def call() -> list[Term]:
            given = [traced((each[None] if in_rows else each).copy()) for each in inputs]
            rates = function(*given, **keywords)
            listed = rates if isinstance(rates, list | tuple) else [rates]
            return [graph.term(rate) for part in listed for rate in np.asarray(part, object).flat]

        return call
