"""Planners and parts in Python, under the program."""

import contextlib
import json
import os
import shutil
import sqlite3
import subprocess
import sys
from pathlib import Path

import pytest

from kinobench import _install

ROOT = Path(__file__).parents[2]
PROBLEM = "{use: double-integrator-origin, goal: {radius: 1}}"

MINE = """
import numpy as np
from numpy_rrt import RRT
import kinobench as kb

print("imported")
GAIN = float(kb.open_file("data/gain.txt").read())

class Mine(RRT):
    def setup(self):
        from tools import scale
        super().setup()
        print("set up")
        self.measure("gain", GAIN * scale.FACTOR)
        self.measure("global", np.random.rand())

def propose(batch):
    return np.sign(batch.controls) * GAIN
"""


def write(path, text):
    Path(path).parent.mkdir(parents=True, exist_ok=True)
    Path(path).write_text(text)


def write_mine(folder="src", gain=0.5):
    write(f"{folder}/mine.py", MINE)
    write(f"{folder}/data/gain.txt", str(gain))
    write(f"{folder}/tools/scale.py", "from .unit import ONE\nFACTOR = 2 * ONE")
    write(f"{folder}/tools/unit.py", "ONE = 1")
    shutil.copy(ROOT / "examples/python/numpy_rrt.py", folder)


def write_suite(planners, problem=PROBLEM, budget="iterations: 1500", more=""):
    text = f"problems: [{problem}]\nplanners: [{planners}]\nruns: 1\nbudget: {{{budget}}}\n"
    write("s.yaml", text + more)


def kinobench(line, code=0, stdin=None, **variables):
    environment = {"KINOBENCH_PYTHON": sys.executable, "PYTHONPATH": str(ROOT / "python")}
    done = subprocess.run(
        [_install.program(), *line.split()],
        env=os.environ | environment | variables,
        input=stdin,
        capture_output=True,
        text=True,
    )
    assert done.returncode == code, done.stderr
    return done


def rows(sql, database="s.db"):
    with contextlib.closing(sqlite3.connect(database)) as connection:
        return connection.execute(sql).fetchall()


def measured(name, database="s.db"):
    sql = f"SELECT planner, value FROM runs JOIN measurements ON id = run_id WHERE name = '{name}'"
    return dict(rows(sql, database))


BOTH = "{python: src/mine.py:Mine}, {use: sst, controls: src/mine.py:propose}"


def test_a_database_repeats_and_exports_them_without_their_files():
    write_mine()
    write_suite(BOTH + ", rrt", budget="time: 50ms")
    kinobench("run s.yaml -j 1")
    assert measured("gain") == {"Mine": 1}
    assert set(measured("outside_share")) == {"Mine", "sst[controls=propose]"}
    assert all(0 < share < 1 for share in measured("outside_share").values())
    shutil.rmtree("src")
    for run in (1, 2):
        assert kinobench(f"rerun s.db {run}").stdout.split("\n")[0].endswith("bit-identical")
    kinobench("rerun s.db 3", KINOBENCH_PYTHON="/none")
    kinobench("export s.db --suite out", KINOBENCH_PYTHON="/none")
    kinobench("run out/s.yaml -o s.db --runs 2 -j 1")
    assert rows("SELECT count(*), count(DISTINCT experiment_id) FROM stored_runs") == [(6, 3)]


def test_a_change_to_any_stored_file_makes_a_new_experiment():
    write_mine("src")
    write_mine("old", gain=0.25)
    write_suite("{python: src/mine.py:Mine}, {python: old/mine.py:Mine, name: old}")
    kinobench("run s.yaml -j 1")
    assert measured("gain") == {"Mine": 1, "old": 0.5}
    assert len(set(measured("global").values())) == 1
    write("src/tools/unit.py", "ONE = 3")
    kinobench("run s.yaml -j 1")
    assert measured("gain") == {"Mine": 3, "old": 0.5}
    assert rows("SELECT count(*) FROM stored_runs") == [(3,)]
    assert "bit-identical" in kinobench("rerun s.db 2").stdout


@pytest.mark.skipif(not shutil.which("gnuplot"), reason="needs gnuplot")
def test_a_tree_is_drawn_only_from_code_that_is_trusted():
    write_mine()
    write_suite("{python: src/mine.py:Mine}")
    kinobench("run s.yaml")
    assert "nodes" not in kinobench("plot s.db tree -o tree.svg").stderr  # as many as were stored
    write("src/tools/unit.py", "ONE = 3")
    refused = kinobench("plot s.db tree -o tree.svg", code=2).stderr
    assert "tools/unit.py" in refused and "TRUST_PLUGINS" in refused and "imported" not in refused
    kinobench("plot s.db tree -o tree.svg", KINOBENCH_TRUST_PLUGINS="1")


def test_sweeps_refining_and_tuning_take_their_parameters():
    write_mine()
    write_suite(
        "{python: src/mine.py:Mine, goal_bias: {tune: [0, 0.5]}, batch: {sweep: [8, 16]}},"
        "{python: src/mine.py:Mine, refine: mppi},"
        "{use: rrt, controls: {sweep: [none, src/mine.py:propose]}}",
        budget="iterations: 200",
    )
    kinobench("tune s.yaml --iterations 100 --candidates 2 -j 1 -o elsewhere.yaml")
    Path("far").mkdir()
    shutil.move("elsewhere.yaml", "far/s.yaml")
    kinobench("run far/s.yaml -o s.db -j 1")
    found = dict(rows("SELECT planner, planner_parameters FROM runs"))
    assert json.loads(found["Mine[batch=8]"])["batch"] == 8
    assert "controls" not in found["rrt[controls=none]"]
    assert "mine.py:propose@" in found["rrt[controls=src/mine.py:propose]"]
    assert set(measured("refine_iterations")) == {"Mine[refine=mppi]"}


def test_they_replan_in_an_episode():
    write_mine()
    episode = PROBLEM[:-1] + ", episode: {period: 2s, cycle_iterations: 2000}}"
    write_suite(BOTH + ", tseasl+src/mine.py:Mine", episode, "iterations: 1000000")
    kinobench("run s.yaml -j 1")
    assert rows("SELECT DISTINCT status FROM runs") == [("solved",)]
    assert min(measured("cycles").values()) > 1
    assert min(measured("outside_share").values()) > 0
    assert "bit-identical" in kinobench("rerun s.db 3").stdout


def test_a_clusters_tasks_give_the_local_rows_without_the_files():
    write_mine()
    write_suite(BOTH, more="slurm: {poll: 5ms}")
    kinobench("run s.yaml -o local.db -j 1")
    Path("bin").mkdir()
    for name in ("sbatch", "squeue", "scontrol"):
        Path("bin", name).symlink_to(ROOT / "tests/bench/cluster/mock_slurm.sh")
    write("hooks.sh", "before_sbatch() { rm -rf src; }")
    kinobench("run s.yaml --slurm", PATH=f"{Path('bin').resolve()}:{os.environ['PATH']}")
    sql = "SELECT planner, status, cost, steps, nodes FROM runs ORDER BY 1"
    assert len(rows(sql)) == 2 and rows(sql) == rows(sql, "local.db")


FAULTY = """
import os, sys, time
import kinobench as kb

time.sleep(0.3)

def deep():
    raise ValueError("no good")

class Faulty(kb.Planner):
    fault = 0

    def advance(self, max_iterations):
        print("last words")
        self.propagate(self.start, [0], 0.1)
        [deep, sys.exit, os.abort, lambda: self.propagate([0], [0], 1), lambda: None][self.fault]()
"""


def test_a_failure_costs_its_own_run_and_importing_is_off_the_clock():
    write("faulty.py", FAULTY)
    write_suite(
        "{python: faulty.py:Faulty, fault: {sweep: [0, 1, 2, 3, 4]}}", budget="iterations: 1"
    )
    kinobench("run s.yaml -j 1", code=1)
    found = rows("SELECT status, message, seconds FROM runs ORDER BY planner")
    assert [status for status, _, _ in found] == ["crashed"] * 4 + ["unsolved"]
    for part in ("ValueError: no good", 'faulty.py", line 8, in deep', "raise Val", "last words"):
        assert part in found[0][1]
    assert "SystemExit" in found[1][1] and "signal 6" in found[2][1] and "shape" in found[3][1]
    assert found[4][2] < 0.3


@pytest.mark.parametrize(
    "text, entry, message",
    [
        ("class A(:", "{python: a.py:A}", "SyntaxError"),
        ("import missing", "{python: a.py:A}", "No module named 'missing'"),
        ("import os; os.abort()", "{python: a.py:A}", "signal 6"),
        ("def b(batch): pass", "{use: rrt, states: a.py:c}", 'no "c"; it has b'),
        ("class A: pass", "{python: a.py:A}", "no subclass of kinobench.Planner"),
        ("", "{python: a.py}", "such as mine.py:MyPlanner"),
        ("", "{python: b.py:A}", "cannot read"),
    ],
)
def test_a_file_that_cannot_be_used_is_refused_before_any_run(text, entry, message):
    write("a.py", text)
    write_suite(entry)
    said = kinobench("run s.yaml", code=2).stderr
    assert "s.yaml:2:" in said and message in said
    assert not Path("s.db").exists()


def test_it_says_what_to_install():
    write_mine()
    write_suite(BOTH)
    write("bin/python3", f'#!/bin/sh\nexec {sys.executable} -I -S "$@"')
    Path("bin/python3").chmod(0o755)
    said = kinobench("run s.yaml", code=3, KINOBENCH_PYTHON="", PATH="bin").stderr
    assert "No module named 'kinobench'" in said and "pip install" in said and "PYTHONPATH" in said
    assert "KINOBENCH_PYTHON" in kinobench("run s.yaml", code=3, KINOBENCH_PYTHON="/none").stderr


def test_standard_input_and_output_stay_the_programs():
    write_mine()
    line = "solve /dev/stdin -p src/mine.py:Mine --iterations 1500 --json"
    assert json.loads(kinobench(line, stdin=PROBLEM).stdout)["status"] == "solved"
    assert "goal_bias: 0.05" in kinobench("show src/mine.py:Mine").stdout


def test_a_script_runs_a_suite_of_its_own_class_and_function():
    write_mine(".")
    suite = {"problems": ["car-walls"], "runs": 1, "budget": {"iterations": 50}}
    call = (
        f"kb.run({suite} | {{'planners': [Mine, {{'use': 'rrt', 'controls': propose}}]}}, 's.db')"
    )
    environment = os.environ | {"PYTHONPATH": str(ROOT / "python")}
    for guard, code in (("", 1), ("if __name__ == '__main__': ", 0)):
        write("script.py", MINE + guard + call)
        done = subprocess.run([sys.executable, "script.py"], env=environment, capture_output=True)
        assert done.returncode == code and (guard or b"put kb.run under" in done.stderr)
    assert set(measured("outside_share")) == {"Mine", "rrt[controls=propose]"}


BUSY = """
import time
import kinobench as kb

class Busy(kb.Planner):
    sleeps = False

    def advance(self, max_iterations):
        self.propagate(self.start, [0], [0.1] if self.sleeps else [1000] * 100)
        time.sleep(0.05 * self.sleeps)
"""


def test_the_share_outside_leaves_out_propagation():
    write("busy.py", BUSY)
    write_suite("{python: busy.py:Busy, sleeps: {sweep: [no, yes]}}", budget="time: 300ms")
    kinobench("run s.yaml -j 1")
    shares = measured("outside_share")
    # If propagation counted as outside, the first would be all but 1.
    assert shares["Busy[sleeps=no]"] < 0.9
    assert shares["Busy[sleeps=yes]"] > 0.5


def test_exporting_runs_no_code_that_a_database_names():
    write("named.py", "open('ran', 'w')")
    write_suite("rrt", budget="iterations: 10")
    kinobench("run s.yaml")
    with contextlib.closing(sqlite3.connect("s.db")) as connection, connection:
        connection.execute("UPDATE experiments SET algorithm = '../named.py:A'")
    kinobench("export s.db --suite out")
    assert not Path("ran").exists()
    kinobench("run out/s.yaml -o other.db", code=2)
    assert Path("ran").exists()
