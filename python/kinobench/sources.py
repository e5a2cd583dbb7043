"""A user's file of Python, with the modules and data beside it, imported from copies in memory."""

from __future__ import annotations

import ast
import importlib
import importlib.abc
import importlib.machinery
import importlib.util
import io
import linecache
import os
import posixpath
import sys
from collections.abc import Callable, Iterator, Sequence
from pathlib import Path
from types import ModuleType
from typing import Any, BinaryIO

from .errors import InputError

Reader = Callable[[str], bytes | None]  # by a name from the file's folder; None if it is not there


def _imported_names(node: ast.AST, package: list[str]) -> Iterator[list[str]]:
    """Each may be a module."""
    if isinstance(node, ast.Import):
        yield from (alias.name.split(".") for alias in node.names)
    elif isinstance(node, ast.ImportFrom):
        base = package[: max(len(package) + 1 - node.level, 0)] if node.level else []
        base = base + (node.module.split(".") if node.module else [])
        yield from ([*base, alias.name] for alias in node.names)


def _opened_name(node: ast.AST) -> str | None:
    if isinstance(node, ast.Call) and node.args and isinstance(node.args[0], ast.Constant):
        called = getattr(node.func, "attr", None) or getattr(node.func, "id", None)
        name = node.args[0].value
        return name if called == "open_file" and isinstance(name, str) else None
    return None


class Source(importlib.abc.MetaPathFinder, importlib.abc.Loader):
    """Making one reads the files that the text names, and runs nothing."""

    def __init__(self, path: str, text: bytes, read: Reader) -> None:
        self.folder, self.name = os.path.split(os.path.abspath(path))
        self.files = {self.name: text}
        self.module: ModuleType | None = None
        self.defs: list[object] = []  # that C points to
        tried, unread = {self.name}, [self.name]
        while unread:
            for name in self._named_by(unread.pop()):
                data = None if name in tried else read(name)
                tried.add(name)
                if data is not None:
                    self.files[name] = data
                    unread += [name] if name.endswith(".py") else []

    def _named_by(self, name: str) -> Iterator[str]:
        try:
            tree = ast.parse(self.files[name], os.path.join(self.folder, name))
        except (SyntaxError, ValueError):
            return  # importing it says why
        for node in ast.walk(tree):
            for parts in _imported_names(node, name.split("/")[:-1]):
                for end in range(1, len(parts) + 1 if parts[0] != __package__ else 0):
                    yield "/".join(parts[:end]) + ".py"
                    yield "/".join(parts[:end]) + "/__init__.py"
            if opened := _opened_name(node):
                yield _inside(name, opened)

    def find_spec(
        self, fullname: str, path: Sequence[str] | None = None, target: ModuleType | None = None
    ) -> importlib.machinery.ModuleSpec | None:
        stem = fullname.replace(".", "/")
        names = (f"{stem}/__init__.py", f"{stem}.py")
        name = next((each for each in names if each in self.files), None)
        if name == self.name or not (name or self._has_folder(stem)):
            return None
        return self._spec(fullname, name, is_package=name != names[1])

    def _has_folder(self, stem: str) -> bool:
        return any(each.startswith(f"{stem}/") and each.endswith(".py") for each in self.files)

    def _spec(
        self, module: str, name: str | None, is_package: bool
    ) -> importlib.machinery.ModuleSpec:
        origin = name and os.path.join(self.folder, name)
        spec = importlib.machinery.ModuleSpec(module, self, origin=origin, loader_state=name)
        spec.has_location = name is not None
        if is_package:
            spec.submodule_search_locations = [os.path.join(self.folder, *module.split("."))]
        return spec

    def exec_module(self, module: ModuleType) -> None:
        spec: Any = module.__spec__
        if spec.loader_state:
            text = self.files[spec.loader_state]
            code = compile(text, spec.origin, "exec", dont_inherit=True)
            lines = importlib.util.decode_source(text).splitlines(keepends=True)
            linecache.cache[spec.origin] = (len(text), None, lines, spec.origin)
            exec(code, vars(module))

    def load(self) -> None:
        """Imports it anew. Other sources' modules are forgotten, since their names may be ours."""
        for name, module in list(sys.modules.items()):
            if isinstance(getattr(module, "__dict__", {}).get("__loader__"), Source):
                del sys.modules[name]
        sys.meta_path[:] = [self, *(f for f in sys.meta_path if not isinstance(f, Source))]
        if self.folder not in sys.path:  # for what is not stored, such as a compiled extension
            sys.path.append(self.folder)
        name = self.name.removesuffix(".py")
        if not name.isidentifier() or name in sys.modules or name in sys.stdlib_module_names:
            name = "_kinobench_source"
        module = importlib.util.module_from_spec(self._spec(name, self.name, is_package=False))
        sys.modules[name] = module
        self.exec_module(module)
        self.module = module

    def get(self, name: str) -> Any:
        if self.module is None:
            self.load()
        if not hasattr(self.module, name):
            own = [k for k, v in vars(self.module).items() if callable(v) and k[0] != "_"]
            raise InputError(f'it has no "{name}"; it has {", ".join(own[:20]) or "no function"}')
        return getattr(self.module, name)

    def close(self) -> None:
        if self in sys.meta_path:
            sys.meta_path.remove(self)


def _inside(module: str, name: str) -> str:
    joined = posixpath.normpath(posixpath.join(posixpath.dirname(module), name))
    if joined.startswith(("/", "../")):
        raise InputError(f'open_file("{name}"): the file must be in the same folder, or below it')
    return joined


def from_disk(path: str) -> Source:
    def read(name: str) -> bytes | None:
        file = Path(path).parent / name
        return file.read_bytes() if file.is_file() else None

    try:
        return Source(path, Path(path).read_bytes(), read)
    except OSError as cause:
        raise InputError(f"cannot read {cause.filename}: {cause.strerror}") from None


def open_file(name: str) -> BinaryIO:
    """Opens data beside the calling module, such as a model's weights, to read its bytes.

    Write the name as a plain string in the call. A suite then stores the file with the source.
    """
    caller = sys._getframe(1).f_globals
    source = caller.get("__loader__")
    if not isinstance(source, Source):
        return (Path(caller.get("__file__", ".")).parent / name).open("rb")
    data = source.files.get(_inside(caller["__spec__"].loader_state, name))
    if data is None:
        raise FileNotFoundError(
            f'"{name}" is not beside {source.name}, or is not a plain string in a call of open_file'
        )
    return io.BytesIO(data)
