"""The exceptions of the package. Each carries the message of the library or the program."""

import inspect
import warnings


class Error(Exception):
    """Any failure of kinobench's. To find no plan is none, and neither is an invalid plan."""


class InputError(Error, ValueError):
    """Something that the caller can mend: a file, a key, a value or the shape of an array."""


class RunError(Error, RuntimeError):
    """The machine or a planner failed: a missing engine or program, a plan that fails its check."""


class RunWarning(UserWarning):
    """Something that did not stop the work: a run of a suite that crashed, an unfair comparison."""


def warn(message: str) -> None:
    """Gives a RunWarning at the caller's own line."""
    frame, level = inspect.currentframe(), 1
    while frame and frame.f_globals.get("__package__") == __package__:
        frame, level = frame.f_back, level + 1
    warnings.warn(message, RunWarning, stacklevel=level)
