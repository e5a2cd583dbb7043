"""The exceptions of the package. Each carries the message of the library or the program."""


class Error(Exception):
    """Any failure of kinobench's. To find no plan is none, and neither is an invalid plan."""


class InputError(Error, ValueError):
    """Something that the caller can mend: a file, a key, a value or the shape of an array."""


class RunError(Error, RuntimeError):
    """The machine or a planner failed: a missing engine or program, a plan that fails its check."""


class RunWarning(UserWarning):
    """Something that did not stop the work: a run of a suite that crashed, an unfair comparison."""
