"""From the caller's values to the library's, and back. Every shape and type is checked here."""

from __future__ import annotations

import ctypes
import inspect
import json
import math
import numbers
import operator
import os
import re
import sys
from collections.abc import Iterable, Mapping
from typing import Any

import numpy as np
from numpy.typing import ArrayLike, NDArray

from .errors import InputError

Floats = NDArray[np.float64]
Bools = NDArray[np.bool_]
Integers = NDArray[np.int64]
PathLike = str | os.PathLike[str]

_DOUBLE = np.dtype(np.float64)
_Memory: Any = ctypes.c_char * (sys.maxsize // 2)  # from an address on, for any length

# JSON lets these stand in a string. YAML refuses them, or reads them as the end of a line.
_UNPRINTABLE = re.compile("[\x7f-\x9f\u2028\u2029\ufeff\ufffe\uffff]")


def floats(value: ArrayLike, name: str) -> Floats:
    """Contiguous doubles of any shape, copied only if they must be."""
    if type(value) is np.ndarray and value.dtype is _DOUBLE and value.flags.carray:
        return value
    try:
        array = np.asarray(value)
    except ValueError as cause:
        raise InputError(f"`{name}` is not an array: {cause}") from None
    if array.dtype.kind not in "fiub":
        raise TypeError(f"`{name}` must be real numbers, not {array.dtype.name}")
    array = array.astype(np.float64, order="C", copy=False)
    return array if array.flags.aligned else array.copy()


def rows(value: ArrayLike, name: str, *widths: int, columns: tuple[str, ...] = ()) -> Floats:
    """A matrix with rows of one of these widths. A vector is one row."""
    array = floats(value, name)
    if array.ndim == 2 and array.shape[1] in widths:
        return array.view()  # whose shape no other thread can change
    if array.ndim == 1 and (array.size == 0 or array.size in widths):
        return array.reshape(-1, array.size or widths[0])
    wanted = " or ".join(f"(n, {width})" for width in dict.fromkeys(widths))
    named = f", with the columns {', '.join(columns)}" if columns else ""
    raise InputError(f"`{name}` has the shape {array.shape}; it must be {wanted}{named}")


def vector(value: ArrayLike, name: str) -> Floats:
    """A number is a vector of one."""
    array = floats(value, name)
    if array.ndim > 1:
        raise InputError(f"`{name}` has the shape {array.shape}; it must be (n,)")
    return array.reshape(-1)


def broadcast(**arrays: Floats) -> list[Floats]:
    """Gives them all as many rows, by repeating those that have one."""
    counts = set(map(len, arrays.values()))
    if len(counts) == 1:
        return list(arrays.values())
    counts.discard(1)
    if len(counts) > 1:
        lengths = ", ".join(f"`{name}` has {len(array)}" for name, array in arrays.items())
        raise InputError(f"the numbers of rows differ: {lengths}")
    count = counts.pop()
    return [a if len(a) == count else a.repeat(count, axis=0) for a in arrays.values()]


def address(array: NDArray[Any]) -> int:
    try:
        return ctypes.addressof(ctypes.c_char.from_buffer(array.data))  # several times quicker
    except (TypeError, ValueError):  # it is read-only, empty or not contiguous
        return array.ctypes.data


def copied(source: int, shape: int | tuple[int, ...], dtype: type = np.float64) -> NDArray[Any]:
    """The library's array as one of NumPy's own."""
    if not source:  # as for an array of no rows
        return np.empty(shape, dtype)
    return np.ndarray(shape, dtype, _Memory.from_address(source)).copy()


def viewed(
    owner: object, source: int, shape: int | tuple[int, ...], dtype: type = np.float64
) -> NDArray[Any]:
    """The same with no copy. The array keeps `owner` alive."""
    if not source:
        return np.empty(shape, dtype)
    memory = _Memory.from_address(source)
    memory.owner = owner
    return np.ndarray(shape, dtype, memory)


def frozen(array: NDArray[Any]) -> NDArray[Any]:
    array.flags.writeable = False
    return array


def real(value: object, name: str) -> float:
    if isinstance(value, bool) or not isinstance(value, numbers.Real):
        raise TypeError(f"`{name}` must be a number, not {type(value).__name__}")
    return float(value)


def seconds(value: object, name: str) -> float:
    """0, which is no limit to the library, stands for None alone."""
    if value is None:
        return 0
    if not real(value, name) > 0:
        raise InputError(f"`{name}` is {value}; it must be above 0")
    return real(value, name)


def whole(value: Any, name: str, least: int = 0) -> int:
    """Takes 1e6 too."""
    if isinstance(value, float) and value.is_integer():
        value = int(value)
    if isinstance(value, bool) or not isinstance(value, numbers.Integral):
        raise TypeError(f"`{name}` must be a whole number, not {value!r}")
    number = operator.index(value)
    if not least <= number < 2**64:
        raise InputError(f"`{name}` is {number}; it must be from {least} to {2**64 - 1}")
    return number


def limit(value: object, name: str) -> int:
    return 0 if value is None else whole(value, name, 1)


def text(value: object, name: str) -> bytes:
    if not isinstance(value, str | os.PathLike):
        raise TypeError(f"`{name}` must be a string, not {type(value).__name__}")
    encoded = os.fsencode(value)
    if b"\0" in encoded:
        raise InputError(f"`{name}` has a NUL character")
    return encoded


def name_or_file(value: object, name: str) -> str:
    """A Path is always a file, even if it has no slash and no extension."""
    given = os.fsdecode(text(value, name))
    return given if isinstance(value, str) or "/" in given else f"./{given}"


def texts(values: PathLike | Iterable[PathLike], name: str) -> ctypes.Array[ctypes.c_char_p]:
    """A list that ends with NULL."""
    listed = [values] if isinstance(values, str | os.PathLike) else values
    encoded = [text(value, name) for value in listed]
    return (ctypes.c_char_p * (len(encoded) + 1))(*encoded)


def decoded(value: bytes | None) -> str | None:
    return None if value is None else value.decode(errors="replace")


class Entry:
    """An object that may stand in a problem or a suite."""

    def _entry(self) -> object:
        """What a file would have in its place."""
        raise NotImplementedError


def _reference(thing: Any, where: str) -> str:
    """A planner's class or a part's function, as a suite names it."""
    module, name = sys.modules.get(thing.__module__), thing.__name__
    file = getattr(module, "__file__", None) or ""
    if not file.endswith(".py") or getattr(module, name, None) is not thing:
        raise TypeError(
            f"`{where.lstrip('.')}`: a suite stores its code, so {name} must be at the "
            "top level of a .py file; in a notebook, write one with %%writefile"
        )
    return f"{os.path.abspath(file)}:{name}"


def plain(value: object, where: str = "") -> Any:
    """A copy that JSON can hold. Arrays become lists, and paths strings."""
    if isinstance(value, Entry):
        value = value._entry()
    if inspect.isclass(value) or inspect.isfunction(value):
        return _reference(value, where)
    if isinstance(value, np.ndarray | np.generic):
        value = value.tolist()
    if isinstance(value, os.PathLike):
        return os.fsdecode(value)
    if isinstance(value, Mapping):
        return {str(key): plain(each, f"{where}.{key}") for key, each in value.items()}
    if isinstance(value, list | tuple | range):
        return [plain(each, f"{where}[{i}]") for i, each in enumerate(value)]
    if isinstance(value, float) and not math.isfinite(value):
        return str(value).replace("inf", ".inf").replace("nan", ".nan")
    if value is None or isinstance(value, str | int | float):
        return value
    raise TypeError(f"`{where.lstrip('.')}` cannot be a {type(value).__name__}")


def yaml(value: Mapping[str, object]) -> bytes:
    """As the library reads it."""
    written = json.dumps(plain(value), ensure_ascii=False)
    return os.fsencode(_UNPRINTABLE.sub(lambda found: f"\\u{ord(found[0]):04x}", written))


def merged(base: Mapping[str, Any], over: Mapping[str, Any]) -> dict[str, Any]:
    """Maps merge key by key, as a suite's entry does with its problem."""
    result = dict(base)
    for key, value in over.items():
        both = isinstance(value, Mapping) and isinstance(result.get(key), Mapping)
        result[key] = merged(result[key], value) if both else value
    return result


Choice = str | Mapping[str, Any]


def chosen(
    choice: Choice | None, name: str, parameters: Mapping[str, Any]
) -> tuple[bytes | None, bytes]:
    """The name and the parameters of a planner or an optimiser: "sst", or {"use": "sst", ...}."""
    entry = merged(choice if isinstance(choice, Mapping) else {"use": choice}, parameters)
    use = entry.pop("use", None)
    return None if use is None else text(use, name), yaml(entry)
