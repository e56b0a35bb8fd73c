"""Neighbour discovery against a plain version with sets."""

from itertools import permutations

import numpy as np
import pytest
from scenarios import hu_evans

import mcloc
from mcloc.observation import links as links_module


def as_dict(links):
    ranges = [None] * len(links) if links.distance is None else links.distance
    return dict(zip(zip(links.receiver.tolist(), links.sender.tolist(), strict=True), ranges, strict=True))


@pytest.mark.parametrize("ranging", [None, {"model": "proportional"}])
@pytest.mark.parametrize(("side", "paths_per_block"), [(200, 200_000), (200, 50), (600, 200_000)])
def test_one_and_two_hops(ranging, side, paths_per_block, monkeypatch):
    monkeypatch.setattr(links_module, "_PATHS_PER_BLOCK", paths_per_block)
    radio = {"range": 50, "irregularity": 0.3, "loss": 0.2}
    network = hu_evans(area=[side, side], nodes=80, anchors=20, radio=radio, ranging=ranging)
    observation, _ = next(mcloc.simulate(network))
    heard, paths = as_dict(observation.links), {}
    for (node, relay), last in heard.items():
        for sender in range(100):
            if node < 80 and sender != node and (relay, sender) in heard and (node, sender) not in heard:
                paths.setdefault((node, sender), []).append(ranging and last + heard[relay, sender])
    relayed = {pair: ranging and min(sums) for pair, sums in paths.items()}
    for hops, expected in (("one", heard), ("two", relayed)):
        anchors = {(r, s - 80): d for (r, s), d in expected.items() if r < 80 <= s}
        assert anchors and as_dict(getattr(observation, f"{hops}_hop_anchors")) == anchors
        nodes = {(r, s): d for (r, s), d in expected.items() if r < 80 and s < 80}
        assert as_dict(getattr(observation, f"{hops}_hop_nodes")) == nodes


def test_links_sum_mean_and_table():
    links = mcloc.Links.of(3, [2, 0, 2], [1, 1, 0], [5.0, 1.0, 3.0])
    assert links.sum(links.distance).tolist() == [1, 0, 8]
    np.testing.assert_array_equal(links.mean(links.distance), [1, np.nan, 4])
    assert links.table(links.sender, -1).tolist() == [[1, -1], [-1, -1], [0, 1]]


@pytest.mark.parametrize("most", [1, 3, 100])
def test_pairs_of_links(most):
    links = next(mcloc.simulate(hu_evans(area=[200, 200], nodes=30, anchors=10)))[0].one_hop_anchors
    of_each = [np.flatnonzero(links.receiver == node)[:most] for node in range(30)]
    expected = [pair for own in of_each for pair in permutations(own, 2)]
    assert list(zip(*links_module.pairs_of(links, most), strict=True)) == expected


def test_a_localizer_cannot_change_what_the_next_one_is_given():
    observation, _ = next(mcloc.simulate(hu_evans()))
    for array in (observation.anchors, observation.links.sender, observation.one_hop_anchors.count):
        with pytest.raises(ValueError, match="read-only"):
            array[0] = 0
