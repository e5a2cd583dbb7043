import sqlite3
from contextlib import closing
from pathlib import Path

import numpy as np
import pytest

import kinobench as kb

SUITE = {
    "problems": ["double-integrator-origin", {"use": "car-maze", "name": "=1e5"}],
    "planners": ["rrt", {"use": "sst", "name": "NA"}],
    "runs": 2,
    "budget": {"iterations": 3000},
}


@pytest.fixture(scope="module")
def database(tmp_path_factory):
    return kb.run(SUITE, tmp_path_factory.mktemp("suite") / "-a b.db", progress=False)


def test_a_table_has_what_sqlite_reads(database):
    columns = ["problem", "planner", "experiment", "seed", "cost"]
    with closing(sqlite3.connect(database.path)) as connection:
        expected = connection.execute(f"SELECT {', '.join(columns)} FROM runs").fetchall()
    runs = kb.open(database.path).runs[columns]
    assert len(runs) == 8 and runs.cost.dtype == float and runs.cost.isna().any()
    assert [tuple(row) for row in runs.astype(object).where(runs.notna(), None).values] == expected


def test_an_unsolved_median_is_infinite_and_an_empty_table_has_its_columns(database):
    summary = database.summary(problem="=1e5")
    assert summary.median_cost.tolist() == [np.inf, np.inf]
    assert database.query("SELECT 4.0 AS a, 4 AS b").dtypes.tolist() == [np.float64, np.int64]
    assert database.cycles.empty and "run_id" in database.cycles.columns
    assert len(database.compare("rrt", "NA")) == 2


def test_a_figure_shows_in_a_notebook_and_is_saved(database):
    figure = database.plot("success", planner=["rrt"], x="iterations", x_range=(10, 3000))
    assert figure._repr_png_()[0].startswith(b"\x89PNG")
    figure.save("success.svg")
    drawn = Path("success.svg").read_text()
    assert ">rrt<" in drawn and ">NA<" not in drawn


def test_a_dict_finds_files_from_the_current_folder_and_a_second_run_does_the_rest(capsys, car):
    Path("mine.yaml").write_text("use: pendulum-swingup\n")
    suite = {"name": "tonight", "problems": ["mine.yaml", car], "planners": ["rrt"]}
    assert len(kb.run(suite, runs=1, iterations=100).runs) == 2
    assert capsys.readouterr().err.rstrip().endswith(f"[{'#' * 24}] 2/2 runs")
    seen = []
    database = kb.run(suite, runs=3, iterations=100, progress=lambda *counts: seen.append(counts))
    assert (database.path.name, len(database.runs)) == ("tonight.db", 6)
    assert (seen[0], seen[-1]) == ((0, 4), (4, 4))


def test_the_programs_errors_are_exceptions(database, monkeypatch):
    with pytest.raises(kb.InputError, match=r'^unknown planner "rrrt"'):
        kb.run({**SUITE, "planners": ["rrrt"]})
    with pytest.raises(kb.InputError, match=r"missing\.db"):
        kb.open("missing.db")
    with pytest.raises(kb.InputError, match="no such column"):
        database.query("SELECT nothing_here FROM runs")
    with pytest.raises(AttributeError, match="latest_runs"):
        _ = database.rnus
    monkeypatch.setenv("PATH", "")
    with pytest.raises(kb.RunError, match="gnuplot"):
        database.plot("success")
