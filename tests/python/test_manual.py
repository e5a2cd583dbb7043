import re
from pathlib import Path

import pytest

PAGE = Path(__file__).parents[2] / "docs" / "python.md"


def test_the_manuals_examples_run_as_printed():
    pytest.importorskip("gymnasium")
    names = {}
    for block in re.findall(r"```python\n(.*?)```", PAGE.read_text(), re.DOTALL):
        exec(block, names)
    assert names["x"].shape == (len(names["t"]), 5)
    assert len(names["results"].runs) == 12
    assert not names["robot"].traced
