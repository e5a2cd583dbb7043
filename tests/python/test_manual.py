"""The manual's examples work as printed, and its tables of parameters are fresh.

A page is followed in one shell, from the top of a clone in which only the build exists:
- a block whose first line is `# NAME.yaml` or `# NAME.py` is saved under that name;
- a block of `sh` is run, and must succeed but for a command that ends in `# exits with 1`;
- a block of `text` has lines that the last commands printed, in order. `...` stands for anything;
- a block of `c` is part of a file in examples/.
"""

import os
import re
import shutil
import subprocess
import sys
from pathlib import Path

import pytest

from kinobench import _install

ROOT = Path(__file__).parents[2]
TUTORIALS = sorted((ROOT / "docs/tutorials").glob("*.md"))
NEXT_BLOCK = "-- the next block --"


def blocks_of(text):
    return re.findall(r"^```(\w+)\n(.*?)^```$", text, re.DOTALL | re.MULTILINE)


def as_shell(language, body):
    if named := re.match(r"# (\w+\.(yaml|py))\n", body):
        return f"cat > {named[1]} <<'END_OF_FILE'\n{body}END_OF_FILE\n"
    if language == "sh":
        return body.replace("# exits with 1", "&& exit 1 || test $? = 1")
    if language == "c":
        assert any(body in source.read_text() for source in ROOT.glob("examples/*.c")), body
    else:
        assert language == "text", f"nothing tests this block:\n{body}"
    return ""


def steady(line):
    """Without the width of its columns, or the times that `solve` reads from the clock."""
    return " ".join(re.sub(r"(after|nodes,) [\d.e-]+ s", r"\1 TIME", line).split())


def assert_quotes(quoted, printed):
    lines = map(steady, printed.splitlines())
    for line in quoted.splitlines():
        pattern = ".*".join(map(re.escape, steady(line).split("...")))
        found = any(re.fullmatch(pattern, other) for other in lines)
        assert found, f"the page has\n{line}\nbut the commands printed\n{printed}"


def follow(text):
    Path("build").symlink_to(_install.prefix())
    for folder in ("examples", "include", "python"):
        Path(folder).symlink_to(ROOT / folder)
    environment = {
        name: value
        for name, value in os.environ.items()
        if not name.startswith("KINOBENCH_") and name not in ("PYTHONPATH", "COLUMNS")
    }
    environment["PATH"] = f"{Path(sys.executable).parent}:{os.environ['PATH']}"
    blocks = blocks_of(text)
    script = "".join(f"{as_shell(*block)}echo '{NEXT_BLOCK}'\n" for block in blocks)
    done = subprocess.run(
        ["bash", "-e", "-o", "pipefail", "-c", script],
        env=environment,
        stdout=subprocess.PIPE,
        stderr=subprocess.STDOUT,
        text=True,
    )
    assert done.returncode == 0, done.stdout
    printed = done.stdout.split(NEXT_BLOCK)
    for index, (language, body) in enumerate(blocks):
        if language == "text":
            assert_quotes(body, printed[index - 1])


@pytest.mark.parametrize("page", TUTORIALS, ids=lambda page: page.stem)
def test_a_tutorial_works_as_printed_and_draws_its_picture(page):
    follow(page.read_text())
    [picture] = re.findall(r"!\[.*\]\(.*/(.*)\)", page.read_text())
    assert Path("tutorial", picture).read_bytes().startswith(b"\x89PNG")


def test_the_first_plugins_work_as_printed():
    text = (ROOT / "docs/reference/plugins.md").read_text()
    follow(text[: text.index("## Naming a plugin")])


def test_the_packages_examples_run_as_printed():
    pytest.importorskip("gymnasium")
    names = {}
    for language, body in blocks_of((ROOT / "docs/reference/python.md").read_text()):
        if language == "python":
            exec(body, names)
    assert names["x"].shape == (len(names["t"]), 5)
    assert len(names["results"].runs) == 12
    assert not names["robot"].traced


def parameter_tables(*arguments):
    command = [sys.executable, ROOT / "scripts/parameter-tables", *arguments]
    return subprocess.run(command, capture_output=True, text=True)


def test_the_tables_of_parameters_are_as_declared():
    done = parameter_tables("--check")
    assert done.returncode == 0, done.stderr


def test_a_stale_table_is_found_and_rewritten_and_a_missing_one_is_named():
    shutil.copytree(ROOT / "docs", "docs", ignore=shutil.ignore_patterns("images"))
    page = Path("docs/reference/robots.md")
    fresh = page.read_text().replace("<!-- scripts/parameter-tables: robot ugv -->", "")
    stale = fresh.replace("| `max_torque` | 1 |", "| `max_torque` | 2 |")
    page.write_text(stale)

    checked = parameter_tables("--check", "docs")
    assert checked.returncode == 1 and page.read_text() == stale
    assert re.fullmatch(r"(no table has .* `ugv`\n)+\S+: the table is stale; .*\n", checked.stderr)
    parameter_tables("docs")
    assert page.read_text() == fresh
