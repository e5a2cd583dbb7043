"""Runs the program kinobench inside this interpreter. cli/python.c starts it."""

from __future__ import annotations

import ctypes
import gc
import os
import signal
import sys
from pathlib import Path

from . import _bridge, _install, _native


def main() -> None:
    """The arguments are the module python.so, the program's file, and the program's arguments.

    With the module alone, this only finds out whether it can be used.
    """
    module, *words = sys.argv[1:]
    _install.host_module = Path(module)
    arguments = [os.fsencode(word) for word in words]
    _bridge.adopt(arguments[0] if arguments else None)
    if not arguments:
        return

    os.environ["KINOBENCH_PYTHON"] = sys.executable  # for the tasks of a cluster
    sys.stdout = sys.stderr  # standard output is the program's
    sys.argv = sys.argv[:1]
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)
    if signal.getsignal(signal.SIGINT) is signal.default_int_handler:
        signal.signal(signal.SIGINT, signal.SIG_DFL)
    gc.freeze()  # or a run would copy, on its clock, the pages that it shares with this process
    array = (ctypes.c_char_p * (len(arguments) + 1))(*arguments)
    code = _native.library().kb_main(len(arguments), array)
    ctypes.CDLL(None).fflush(None)
    os._exit(code)
