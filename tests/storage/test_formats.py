"""Results that a release stored open in every later one. The fixtures are never regenerated."""

import shutil
from pathlib import Path

import pandas as pd
import pytest
from scenarios import cli, written

import mcloc

FORMAT_1 = Path(__file__).parent / "format-1"


@pytest.mark.parametrize("table", ["summary", "runs", "steps", "estimates"])
def test_format_1_always_opens(table):
    stored, loaded = pd.read_csv(FORMAT_1 / f"{table}.csv"), getattr(mcloc.load(FORMAT_1), table)
    pd.testing.assert_frame_equal(loaded[stored.columns], stored, check_dtype=False)


def test_format_1_keeps_its_claims_and_can_be_redrawn(tmp_path):
    assert mcloc.load(FORMAT_1).claims.verdict.tolist() == ["holds"]
    assert cli("report", shutil.copytree(FORMAT_1, tmp_path / "old")).exit_code == 0
    assert (tmp_path / "old/report.html").exists()


@pytest.mark.parametrize(
    ("name", "content", "words"),
    [
        ("manifest.json", '{"format": 2}', "upgrade mcloc"),
        ("manifest.json", '{"format": 1', "damaged"),
        ("manifest.json", (FORMAT_1 / "manifest.json").read_text().replace('p": 1,', 'p": 1.0,'), "damaged"),
        ("measurements.npz", "PK", "damaged"),
    ],
    ids=lambda value: value[:20],
)
def test_a_folder_that_cannot_be_opened(name, content, words, tmp_path):
    written(shutil.copytree(FORMAT_1, tmp_path / "old") / name, content)
    with pytest.raises(mcloc.InputError, match=words):
        mcloc.load(tmp_path / "old")
