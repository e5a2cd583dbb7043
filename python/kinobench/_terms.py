"""Stand-ins for numbers, which note what is done to them and write it as a robot's equations."""

from __future__ import annotations

import collections
import math
import numbers
from collections.abc import Callable, Sequence
from typing import Any, NamedTuple

import numpy as np

from ._values import Floats


class Untraceable(Exception):
    """Its message completes "it cannot be traced, because"."""


# How tightly the operators of docs/reference/equations.md bind.
_OR, _AND, _NOT, _COMPARISON, _SUM, _PRODUCT, _SIGN, _ATOM = range(8)


class _Form(NamedTuple):
    text: str
    binding: int
    least: tuple[int, ...]  # of each operand that needs no brackets


def _infix(sign: str, binding: int, chains: bool = True) -> _Form:
    return _Form(f"{{}} {sign} {{}}", binding, (binding + (not chains), binding + 1))


def _function(name: str, operands: int) -> _Form:
    return _Form(f"{name}({', '.join(['{}'] * operands)})", _ATOM, (_OR,) * operands)


_UNARY = """sin cos tan arcsin arccos arctan sinh cosh tanh exp expm1 log log2 log10 log1p square
sqrt cbrt fabs sign floor ceil rint trunc radians degrees deg2rad rad2deg"""
_BINARY = "arctan2 hypot power copysign minimum maximum fmod"
_COMPARISONS = {"less": "<", "less_equal": "<=", "greater": ">", "greater_equal": ">="}

# By the names of NumPy's functions.
FORMS = {
    "add": _infix("+", _SUM),
    "subtract": _infix("-", _SUM),
    "multiply": _infix("*", _PRODUCT),
    "divide": _infix("/", _PRODUCT),
    "negative": _Form("-{}", _SIGN, (_ATOM,)),
    "logical_or": _infix("or", _OR),
    "logical_and": _infix("and", _AND),
    "logical_not": _Form("not {}", _NOT, (_COMPARISON,)),
    "equal": _infix("==", _COMPARISON, chains=False),
    "not_equal": _infix("!=", _COMPARISON, chains=False),
    "absolute": _function("abs", 1),
    "remainder": _function("mod", 2),
    "where": _function("where", 3),
    **{name: _infix(sign, _COMPARISON, chains=False) for name, sign in _COMPARISONS.items()},
    **{name: _function(name, 1) for name in _UNARY.split()},
    **{name: _function(name, 2) for name in _BINARY.split()},
}

# Those that are made of others.
RECIPES: dict[str, Callable[..., Any]] = {
    "positive": lambda a: a,
    "conjugate": lambda a: a,
    "reciprocal": lambda a: 1 / a,
    "exp2": lambda a: 2.0**a,
    "float_power": lambda a, b: a**b,
    "floor_divide": lambda a, b: apply("floor", a / b),
    "fmax": lambda a, b: apply("maximum", a, b),
    "fmin": lambda a, b: apply("minimum", a, b),
    "clip": lambda a, low, high: apply("minimum", apply("maximum", a, low), high),
    "heaviside": lambda a, at_zero: apply("where", a == 0, at_zero, a > 0),
    "logaddexp": lambda a, b: apply("maximum", a, b) + apply("log1p", apply("exp", -abs(a - b))),
    "bitwise_and": lambda a, b: apply("logical_and", a, b),
    "bitwise_or": lambda a, b: apply("logical_or", a, b),
    "invert": lambda a: apply("logical_not", a),
}


class Graph:
    """The terms of one trace. Equal terms are one object."""

    def __init__(self, max_terms: float) -> None:
        self._max_terms = max_terms
        self._terms: dict[tuple[object, ...], Term] = {}
        self.decide: Callable[[Term], bool] = bool  # for Python's own conditions

    def leaf(self, text: str, samples: Floats | float) -> Term:
        return self._terms.setdefault((text,), Term(self, text, (), np.asarray(samples)))

    def term(self, value: object) -> Term:
        if isinstance(value, np.ndarray) and value.ndim == 0:
            value = value.item()
        if isinstance(value, Term):
            return value
        if not isinstance(value, numbers.Real | np.bool_):
            raise Untraceable(f"it computes with a {type(value).__name__}")
        number = float(value)
        if math.isfinite(number):
            return self.leaf(repr(number).removesuffix(".0"), number)
        return self.apply("divide", (0 if math.isnan(number) else math.copysign(1, number), 0))

    def apply(self, name: str, values: Sequence[object]) -> Term:
        operands = tuple(map(self.term, values))
        key = (name, *map(id, operands))
        if key not in self._terms:
            if len(self._terms) >= self._max_terms:
                raise Untraceable(f"it has over {self._max_terms:.0f} terms")
            samples = getattr(np, name)(*(operand.samples for operand in operands))
            self._terms[key] = Term(self, name, operands, np.asarray(samples, np.float64))
        return self._terms[key]

    def write(self, roots: Sequence[Term], prefix: str) -> tuple[dict[str, str], list[str]]:
        """Gives the shared terms, whose names begin with `prefix`, and each root's expression."""
        uses = collections.Counter(map(id, roots))
        for term in reversed(self._terms.values()):
            if uses[id(term)]:
                uses.update(map(id, term.operands))

        shared: dict[str, str] = {}
        written: dict[int, tuple[str, int]] = {}
        for term in filter(lambda term: uses[id(term)], self._terms.values()):
            if not term.operands:
                written[id(term)] = term.name, _SIGN if term.name.startswith("-") else _ATOM
                continue
            form = FORMS[term.name]
            parts = zip((written[id(each)] for each in term.operands), form.least, strict=True)
            text = form.text.format(*(t if own >= least else f"({t})" for (t, own), least in parts))
            written[id(term)] = text, form.binding
            if uses[id(term)] > 1 or len(text) > 100:
                name = f"{prefix}{len(shared) + 1}"
                shared[name], written[id(term)] = text, (name, _ATOM)
        return shared, [written[id(root)][0] for root in roots]


def apply(name: str, *values: Any) -> Any:
    """NumPy's function of that name, on terms or numbers."""
    graph = next((value.graph for value in values if isinstance(value, Term)), None)
    if graph is None:
        return (np.clip if name == "clip" else getattr(np, name))(*values)
    return RECIPES[name](*values) if name in RECIPES else graph.apply(name, values)


class Term:
    """A number that may depend on the state or the control, with its values in a few `samples`."""

    shape = ()
    ndim = 0

    def __init__(
        self, graph: Graph, name: str, operands: tuple[Term, ...], samples: Floats
    ) -> None:
        self.graph, self.name, self.operands, self.samples = graph, name, operands, samples

    def __bool__(self) -> bool:
        return self.graph.decide(self)

    def __float__(self) -> float:
        raise Untraceable("it turns the state or the control into plain numbers")

    def __index__(self) -> int:
        raise Untraceable("it counts or indexes by the state or the control")

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _call_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: object, inputs: Any, options: Any) -> Any:
        return _call_function(function, inputs, options)

    def __getitem__(self, index: Any) -> Any:
        return traced(_untraced(self)[index])  # as in x[..., None]

    __iter__ = None


def _method(name: str, reflected: bool = False) -> Callable[..., Any]:
    def method(self: Term, *others: Any) -> Any:
        values = (*others, self) if reflected else (self, *others)
        if any(isinstance(other, np.ndarray | list | tuple) for other in others):
            return getattr(np, name)(*values)
        return apply(name, *values)

    return method


def _give_terms_their_methods() -> None:
    """The operators, and the methods by which NumPy applies a function to an array of objects."""
    both_ways = """add:add sub:subtract mul:multiply truediv:divide floordiv:floor_divide pow:power
    mod:remainder and:logical_and or:logical_or"""
    one_way = """neg:negative pos:positive abs:absolute invert:logical_not lt:less le:less_equal
    gt:greater ge:greater_equal eq:equal ne:not_equal floor:floor ceil:ceil trunc:trunc"""
    for pair in f"{both_ways} {one_way}".split():
        special, name = pair.split(":")
        setattr(Term, f"__{special}__", _method(name))
        if pair in both_ways.split():
            setattr(Term, f"__r{special}__", _method(name, reflected=True))
    for name in [*FORMS, *RECIPES]:
        setattr(Term, name, _method(name))


_give_terms_their_methods()


class Terms(np.ndarray[Any, Any]):
    """An array of terms and numbers."""

    def __array_ufunc__(self, ufunc: np.ufunc, method: str, *inputs: Any, **options: Any) -> Any:
        return _call_ufunc(ufunc, method, inputs, options)

    def __array_function__(self, function: Any, _: object, inputs: Any, options: Any) -> Any:
        return _call_function(function, inputs, options)

    def astype(self, dtype: Any, *_: Any, **__: Any) -> Any:
        if np.dtype(dtype) not in (np.float64, object):
            raise Untraceable(f"it computes in {np.dtype(dtype).name}")
        return self.copy()


def traced(value: Any) -> Any:
    if isinstance(value, np.ndarray) and value.dtype == object:
        return value.view(Terms) if value.ndim else value.item()
    return type(value)(map(traced, value)) if type(value) in (list, tuple) else value


def _untraced(value: Any) -> Any:
    if isinstance(value, Term):
        box = np.empty((), object)
        box[()] = value
        return box
    if isinstance(value, Terms):
        return value.view(np.ndarray)
    return type(value)(map(_untraced, value)) if type(value) in (list, tuple) else value


def _each(name: str, count: int) -> Any:
    return np.frompyfunc(lambda *values: apply(name, *values), count, 1)


def _call_ufunc(ufunc: np.ufunc, method: str, inputs: Any, options: dict[str, Any]) -> Any:
    name = ufunc.__name__.replace("true_divide", "divide")
    if name not in FORMS and name not in RECIPES and name != "matmul":
        raise Untraceable(f"the equations have no function {name}")
    function = ufunc if name in ("matmul", "add") and method != "__call__" else None
    function = function or (ufunc if name == "matmul" else _each(name, ufunc.nin))
    options = {key: _untraced(value) for key, value in options.items() if key != "dtype"}
    return traced(getattr(function, method)(*_untraced(inputs), **options))


def _determinant(m: list[list[Any]]) -> Any:
    if len(m) > 6:
        raise Untraceable("it inverts a matrix of over 6 rows")
    if len(m) <= 1:
        return m[0][0] if m else 1.0
    total = m[0][0] * _minor(m, 0, 0)
    for i in range(1, len(m)):
        product = m[i][0] * _minor(m, i, 0)
        total = total - product if i % 2 else total + product
    return total


def _minor(m: list[list[Any]], row: int, column: int) -> Any:
    return _determinant([r[:column] + r[column + 1 :] for i, r in enumerate(m) if i != row])


def _inverse(matrix: Any) -> Any:
    """By cofactors, which need no choice of pivots."""
    matrix = np.asarray(matrix)
    if matrix.ndim > 2:
        return np.stack([_inverse(each) for each in matrix])
    if matrix.dtype != object:
        return np.linalg.inv(matrix)
    m, size = matrix.tolist(), range(len(matrix))
    whole = _determinant(m)
    rows = [[_minor(m, j, i) / (-whole if (i + j) % 2 else whole) for j in size] for i in size]
    return np.array(rows, object)


def _clip(a: Any, a_min: Any = None, a_max: Any = None, *, min: Any = None, max: Any = None) -> Any:
    for name, bound in [("maximum", a_min), ("maximum", min), ("minimum", a_max), ("minimum", max)]:
        a = a if bound is None else _each(name, 2)(_untraced(a), bound)
    return a


_FUNCTIONS: dict[Any, Callable[..., Any]] = {
    np.where: _each("where", 3),
    np.clip: _clip,
    np.linalg.inv: _inverse,
    np.linalg.solve: lambda a, b: _inverse(a) @ b,
    np.linalg.det: lambda a: _determinant(np.asarray(a).tolist()),
}
# NumPy's own code for these works by the functions above, if it is given the arrays as they are.
_REDUCTIONS = (np.max, np.min, np.amax, np.amin, np.any, np.all)


def _call_function(function: Any, inputs: Any, options: dict[str, Any]) -> Any:
    if function in _REDUCTIONS:
        return function.__wrapped__(*inputs, **options)
    options = {key: _untraced(value) for key, value in options.items() if key != "dtype"}
    return traced(_FUNCTIONS.get(function, function)(*_untraced(inputs), **options))
