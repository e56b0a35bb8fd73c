"""The progress bar in a notebook."""

import sys
import types

import pytest

from mcloc.runner.progress import progress_of


@pytest.mark.filterwarnings("error")
def test_a_notebook_gets_one_line_that_rewrites_itself(monkeypatch, capsys):
    monkeypatch.setitem(sys.modules, "ipykernel", types.ModuleType("ipykernel"))
    monkeypatch.setitem(sys.modules, "ipywidgets", None)
    with progress_of("quick", 0, 1000, True) as advance:
        for _ in range(1000):
            advance()
    shown = capsys.readouterr().err
    _, first, *between, last = shown.split("\r")
    assert first.split() == ["quick", "░" * 30, "0", "of", "1000", "runs"]
    assert last.split() == ["quick", "█" * 30, "1000", "of", "1000", "runs"]
    assert len(between) == 199 and all("left" in line for line in between)
    assert shown.count("\n") == 1
