"""One object per node: what it hears, what it sends, and what that costs."""

import runpy
from pathlib import Path

import numpy as np
import pytest
from scenarios import hu_evans, tiny

import mcloc

EXAMPLE = Path(__file__).parents[2] / "examples" / "node_by_node.py"


def chain(step=0):
    """Anchor → node 0 → node 1 → node 2, each link one way, with ranges 5, 6 and 7. Node 3 is alone."""
    told = mcloc.Deployment(nodes=4, area=(99, 99), range=10, max_speed=1, ranging="proportional")
    return mcloc.Observation(told, [(3, 4)], mcloc.Links.of(5, [0, 1, 2], [4, 0, 1], [5, 6, 7]), step)


class Flood(mcloc.NodeLocalizer):
    """Passes the anchor's position on, with the length of the path."""

    rounds: int = 2
    received = mcloc.counter()

    def exchange(self, heard):
        offers = [(one.position, one.distance) for one in heard.one_hop_anchors if heard.round == 0]
        for offer in offers + [(one.content[0], one.content[1] + one.distance) for one in heard.messages]:
            self.broadcast(offer)

    def locate(self, heard):
        self.received += len(heard.messages)
        return (heard.messages[0].content[1], heard.messages[0].sender) if heard.messages else None


@pytest.mark.parametrize(
    ("rounds", "position", "messages"),
    [(1, [np.nan, 5, np.nan, np.nan], [1, 0, 0, 0]), (2, [np.nan, 5, 11, np.nan], [1, 1, 0, 0])],
)
def test_a_message_goes_one_hop_in_a_round(rounds, position, messages):
    localizer = mcloc.make_localizer(Flood, rounds=rounds)
    for step in range(2):
        estimate = localizer.step(chain(step))
        np.testing.assert_array_equal(estimate.position[:, 0], position)
        assert estimate.messages.tolist() == messages
        assert localizer.received.tolist() == estimate.located.tolist() == np.isfinite(position).tolist()


def test_nodes_share_no_state_and_a_late_message_arrives_in_the_next_step():
    class Diary(mcloc.NodeLocalizer):
        def start(self, deployment):
            self.notes = [self.rng.random()]

        def locate(self, heard):
            self.broadcast(self.notes)
            self.notes.append(heard.step)
            return len(self.notes), sum(len(one.content) for one in heard.messages)

        def belief(self, node):
            return mcloc.Belief(samples=np.array([[self.notes[0], 0]]))

    localizer = mcloc.make_localizer(Diary)
    assert localizer.step(chain()).position.tolist() == [[2, 0]] * 4
    assert localizer.step(chain(1)).position.tolist() == [[3, 0], [3, 1], [3, 1], [3, 0]]
    assert len({localizer.belief(node).samples[0, 0] for node in range(4)}) == 4


def test_two_hop_anchors_cost_every_node_a_message_and_other_costs_are_as_reported():
    class Relayed(mcloc.NodeLocalizer):
        def locate(self, heard):
            if heard.node == 1:
                return (
                    mcloc.Estimate(np.add(*heard.two_hop_anchors[0][1:3]), draws=8)
                    if heard.two_hop_anchors
                    else None
                )
            return None

    estimate = Relayed().step(chain())
    assert estimate.position[1].tolist() == [14, 15]
    assert (estimate.messages.tolist(), estimate.draws.tolist()) == ([1] * 4, [0, 8, 0, 0])


def test_a_wrong_position_names_the_cure():
    cls = type("Slip", (mcloc.NodeLocalizer,), {"locate": lambda self, heard: np.zeros((20, 2))})
    with pytest.raises(mcloc.RunError, match=r"return \(x, y\), or None"):
        mcloc.run(tiny(localizers=[cls]), jobs=1)


def test_mcl_node_by_node_ties_with_mcl():
    cls = runpy.run_path(str(EXAMPLE))["NodeMCL"]
    config = {"runs": 2, "steps": 20, "network": hu_evans(), "localizers": ["mcl", cls]}
    ours, theirs = mcloc.run(config, jobs=1).summary.itertuples()
    assert theirs.error == pytest.approx(ours.error, rel=0.03)
    assert theirs.messages == 1 and np.isnan(theirs.draws)
