import ctypes
import os
import shlex
import subprocess
from pathlib import Path

from kinobench import _native

INCLUDE = Path(__file__).parents[2] / "include"


def test_each_struct_is_laid_out_as_the_compiler_does_it():
    """A struct may end early: the headers' only grow."""
    lines = [f'#include "kinobench/{path.name}"' for path in sorted(INCLUDE.glob("*/*.h"))]
    for name, struct in _native.STRUCTS.items():
        lines.append(f'_Static_assert(sizeof({name}) >= {ctypes.sizeof(struct)}, "{name}");')
        for member, _ in struct._fields_:
            field = getattr(struct, member)
            place = f"offsetof({name}, {member}) == {field.offset}"
            size = f"sizeof((({name} *)0)->{member}) == {field.size}"
            lines.append(f'_Static_assert({place} && {size}, "{name}.{member}");')
    compiler = shlex.split(os.environ.get("CC", "cc"))
    command = [*compiler, "-fsyntax-only", f"-I{INCLUDE}", "-x", "c", "-"]
    done = subprocess.run(command, input="\n".join(lines), capture_output=True, text=True)
    assert done.returncode == 0, done.stderr
