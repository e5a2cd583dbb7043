"""The tests use the package of this checkout, and the build that KINOBENCH_PREFIX names."""

import signal
import subprocess

import pytest

import kinobench as kb
from kinobench import _install


def pytest_configure(config):
    # Few runs, on a busy machine. pytest 7.2 would read this from pyproject.toml before its path.
    config.addinivalue_line("filterwarnings", "ignore::kinobench.RunWarning")
    # A shell's background job ignores Ctrl-C, and the tests of that would never end.
    signal.signal(signal.SIGINT, signal.default_int_handler)


@pytest.fixture(autouse=True)
def in_a_folder_of_its_own(tmp_path, monkeypatch):
    monkeypatch.chdir(tmp_path)


@pytest.fixture(scope="session")
def car():
    return kb.load("car-walls")


@pytest.fixture(scope="session")
def solved(car):
    return car.solve("dirt", iterations=20_000)


@pytest.fixture(scope="session")
def program():
    """Runs the program, and gives what it printed."""

    def run(*arguments):
        command = [_install.program(), *map(str, arguments)]
        return subprocess.check_output(command, env=_install.environment(), text=True)

    return run
