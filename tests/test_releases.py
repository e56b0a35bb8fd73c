"""A program that was written against a release keeps working: nothing that a release offered may go."""

from pathlib import Path

import pytest
from surface import facts

RELEASES = sorted((Path(__file__).parent / "releases").glob("*.txt"))


@pytest.mark.parametrize("release", RELEASES, ids=lambda path: path.stem)
def test_nothing_that_a_release_offered_is_gone(release):
    pinned = set(release.read_text(encoding="utf-8").splitlines())
    assert {line.split()[0] for line in pinned} >= {"name", "argument", "command", "key", "config", "column"}
    assert sorted(pinned - set(facts())) == []
