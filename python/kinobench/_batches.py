"""Calling a robot's function for many states at once, in whichever way it was written for."""

from __future__ import annotations

import contextlib
from collections.abc import Callable
from typing import Any

import numpy as np

from ._values import Floats
from .errors import InputError

# From rows of states and of controls, and the parameters, to rows of rates.
Rates = Callable[[Floats, Floats, dict[str, float]], Floats]

PROBE_ROWS = 67  # more than a state has coordinates, so that rows cannot pass for columns
_PADDINGS = (1, 4, 16, 64, 256)


def _shaped(rates: Any, shape: tuple[int, ...]) -> Floats:
    array = np.asarray(rates, np.float64)
    if array.shape != shape:
        raise InputError(f"the rates have the shape {array.shape}, not {shape}")
    return array


def by_rows(function: Callable[..., Any]) -> Rates:
    return lambda x, u, parameters: _shaped(function(x.copy(), u.copy(), **parameters), x.shape)


def by_columns(function: Callable[..., Any]) -> Rates:
    """A function of one state often takes many, if each coordinate is an array."""

    def rates(x: Floats, u: Floats, parameters: dict[str, float]) -> Floats:
        columns = function(x.T.copy(), u.T.copy(), **parameters)
        return _shaped([np.broadcast_to(each, len(x)) for each in columns], x.T.shape).T

    return rates


def one_by_one(function: Callable[..., Any]) -> Rates:
    def rates(x: Floats, u: Floats, parameters: dict[str, float]) -> Floats:
        pairs = zip(x.copy(), u.copy(), strict=True)
        found = (np.atleast_1d(function(*pair, **parameters)) for pair in pairs)
        return np.array([_shaped(each, x.shape[1:]) for each in found])

    return rates


def _padded(rates: Rates, multiple: int) -> Rates:
    def padded(x: Floats, u: Floats, parameters: dict[str, float]) -> Floats:
        rows = np.arange(len(x) + -len(x) % multiple) % len(x)
        return rates(x[rows], u[rows], parameters)[: len(x)]

    return rates if multiple == 1 else padded


def _agree(a: Floats, b: Floats, tolerance: float) -> bool:
    return np.allclose(a, b, rtol=tolerance, atol=tolerance, equal_nan=True)


class Probe:
    """What a function gives for some states and controls, in each way that it can be called."""

    def __init__(
        self, function: Callable[..., Any], x: Floats, u: Floats, parameters: dict[str, float]
    ) -> None:
        self._function, self._inputs = function, (x, u, parameters)
        self.answers: dict[Callable[..., Rates], Floats] = {}
        failures = []
        for way in (one_by_one, by_rows):
            try:
                with np.errstate(all="ignore"):
                    self.answers[way] = way(function)(x, u, parameters)
            except Exception as cause:
                failures.append(cause)
        if not self.answers:
            one, many = (f"{type(cause).__name__}: {cause}" for cause in failures)
            raise InputError(
                f"the robot's function fails for one state ({one}), and for rows of them ({many})"
            ) from failures[0]

    def fastest(self) -> Rates:
        """The way with the fewest calls in which a state's rates do not depend on its batch.

        The checker repeats a plan one state at a time, and must get the planner's numbers. In
        single precision a network rounds differently for a small batch, unless that is padded.
        """
        x, u, parameters = self._inputs
        truth = next(iter(self.answers.values()))
        for way in (by_rows, by_columns, one_by_one):
            for multiple in _PADDINGS if way is not one_by_one else (1,):
                rates = _padded(way(self._function), multiple)
                with contextlib.suppress(Exception), np.errstate(all="ignore"):
                    many = rates(np.tile(x, (4, 1))[:256], np.tile(u, (4, 1))[:256], parameters)
                    if not _agree(many[: len(x)], truth, 1e-3):
                        break
                    parts = [slice(0, 1), slice(1, 3), slice(3, 8), slice(8, 25), slice(25, len(x))]
                    if all(_agree(rates(x[p], u[p], parameters), many[p], 1e-11) for p in parts):
                        return rates
        raise InputError(
            "the robot's function gives other rates each time, or for another batch, so no plan "
            "could be checked; turn off any noise, dropout and normalisation over the batch"
        )
