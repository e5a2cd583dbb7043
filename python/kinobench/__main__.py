"""The command `kinobench` of a wheel, and `python -m kinobench`: becomes the program."""

import os
import signal
import sys

from . import _install
from .errors import RunError


def main() -> None:
    try:
        program = _install.program()
    except RunError as cause:
        print(cause, file=sys.stderr)
        sys.exit(3)
    signal.signal(signal.SIGPIPE, signal.SIG_DFL)  # Python ignores it, and the program would too
    os.execve(program, [str(program), *sys.argv[1:]], _install.environment())


if __name__ == "__main__":
    main()
