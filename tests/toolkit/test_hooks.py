"""A subclass of MCL or MCB changes one step, and inherits the others."""

import numpy as np
import pytest
from scenarios import assert_same_numbers, hu_evans, tiny

import mcloc
from mcloc.toolkit.hooks import Hooks

PARENTS = [mcloc.MCL, mcloc.MCB]
HOOKS = ("initialize", "predict", "accept", "weigh")


def passing_on(parent, hooks=HOOKS):
    """A subclass whose hooks only call the parent's."""
    return type(
        "Same", (parent,), {name: lambda *given, n=name: getattr(parent, n)(*given) for name in hooks}
    )


def hearing(anchor, nodes=1, max_speed=500):
    """All nodes hear one anchor, or none."""
    told = mcloc.Deployment(nodes=nodes, area=(300, 300), range=50, max_speed=max_speed)
    heard = np.arange(nodes if anchor else 0)
    return mcloc.Observation(told, [anchor or (0, 0)], mcloc.Links.of(nodes + 1, heard, 0 * heard + nodes))


@pytest.mark.parametrize("parent", PARENTS)
@pytest.mark.parametrize("radio", [{}, {"irregularity": 0.3}, {"loss": 0.2}], ids=str)
def test_hooks_that_call_super_tie_with_the_parent(parent, radio):
    network = hu_evans(radio={"range": 50, **radio})
    config = {"runs": 2, "steps": 25, "network": network, "localizers": [parent, passing_on(parent)]}
    theirs, own = mcloc.run(config, jobs=1).summary.itertuples()
    assert (own.error, own.coverage, own.samples) == pytest.approx(
        (theirs.error, theirs.coverage, theirs.samples), rel=0.03
    )
    assert own.draws == pytest.approx(theirs.draws, rel=0.1) and own.messages == 1


@pytest.mark.parametrize("parent", PARENTS)
@pytest.mark.parametrize("hooks", [HOOKS, *zip(HOOKS)], ids="-".join)
def test_each_hook_keeps_the_contract(parent, hooks):
    mcloc.testing.check_localizer(passing_on(parent, hooks), samples=10, max_draws=300)


@pytest.mark.parametrize("parent", PARENTS)
def test_a_class_with_no_hook_keeps_the_fast_path(parent, monkeypatch):
    monkeypatch.delattr(Hooks, "_call")
    same_name = type(parent.__name__, (parent,), {"start": lambda self, deployment: None})
    runs = [
        mcloc.run(tiny(localizers=[{"name": cls, "label": "x"}]), jobs=1).runs for cls in (parent, same_name)
    ]
    assert_same_numbers(*runs)


@pytest.mark.parametrize("parent", PARENTS)
def test_accept_narrows_the_filter_also_in_a_restart(parent):
    class Right(parent):
        def accept(self, samples, node, observation):
            return super().accept(samples, node, observation) & (samples[:, 0] > observation.anchors[0, 0])

    localizer = mcloc.make_localizer(Right, samples=2000, max_draws=10**6)
    for x, speed in ((60, 500), (240, 1)):
        position = localizer.step(hearing((x, 150), max_speed=speed)).position[0]
        assert position == pytest.approx((x + 4 * 50 / (3 * np.pi), 150), abs=2)


@pytest.mark.parametrize("parent", PARENTS)
def test_weights_move_the_estimate_and_the_samples(parent):
    class Leaning(parent):
        def weigh(self, samples, node, observation):
            return 1e-200 * samples[:, 0].astype(float) * node

    localizer = mcloc.make_localizer(Leaning, samples=20_000, max_draws=10**6)
    position = localizer.step(hearing(None, nodes=2, max_speed=0)).position
    assert position[:, 0] == pytest.approx(
        [150, 200], abs=3
    )  # all weights 0 count as equal; then E[x²] / E[x]
    assert localizer.last_samples.mean(axis=1, dtype=float) == pytest.approx(position, abs=1)
    assert (localizer.last_position == position).all()


@pytest.mark.parametrize("parent", PARENTS)
def test_a_sample_carries_its_extra_state(parent):
    class Aging(parent):
        def initialize(self, samples, node, observation):
            return np.column_stack([samples, node, np.zeros(len(node))])

        def predict(self, samples, node, observation):
            assert (samples[:, 2] == node).all()
            return super().predict(samples, node, observation) + np.array([0, 0, 0, 1])

    localizer = mcloc.make_localizer(Aging, first_samples="anchor_box")
    for x, age in ((60, 0), (62, 1), (64, 2), (240, 0)):  # the last is a restart
        assert localizer.step(hearing((x, 150), nodes=3, max_speed=5)).position.shape == (3, 2)
        assert (localizer.last_samples[..., 2:] == [[(node, age)] for node in range(3)]).all()
    assert localizer.belief(1).samples.shape == (50, 2)


def test_a_hook_reads_the_last_step():
    seen = []

    class Looking(mcloc.MCL):
        def weigh(self, samples, node, observation):
            seen.append((self.last_position.copy(), self.last_samples.shape))
            return super().weigh(samples, node, observation)

    localizer = mcloc.make_localizer(Looking, max_draws=60)
    positions = [localizer.step(step.observation).position for step in mcloc.simulate(tiny()["network"], 3)]
    assert all((seen[step + 1][0] == positions[step]).all() for step in (0, 1))
    assert {shape for _, shape in seen} == {(20, 50, 2)}


@pytest.mark.parametrize("cls", PARENTS)
def test_our_hooks_take_any_samples_in_any_order(cls):
    observation, _ = next(mcloc.simulate(tiny()["network"]))
    rng, localizer = np.random.default_rng(0), mcloc.make_localizer(cls, two_hop=False)
    samples, node = rng.uniform(-20, 170, (500, 2)), rng.integers(20, size=500)
    heard = observation.one_hop_anchors
    expected = [
        (one >= 0).all() and (one <= 150).all()
        and (np.hypot(*(observation.anchors[heard.sender[heard.receiver == own]] - one).T) <= 50).all()
        for one, own in zip(samples, node, strict=True)
    ]  # fmt: skip
    assert localizer.accept(samples, node, observation).tolist() == expected
    assert 9 < np.nanmax(np.abs(localizer.predict(samples, node, observation) - samples)) <= 10.001


@pytest.mark.parametrize(
    ("hook", "returned", "words"),
    [
        (
            "predict",
            lambda samples: samples.T,
            r"predict\(\) returned an array of shape \(2, 1000\); it must have the shape \(1000, 2\)",
        ),
        ("predict", lambda samples: np.hstack([samples, samples]), r"add columns in initialize"),
        ("predict", lambda samples: None, "end it with `return`"),
        ("accept", lambda samples: samples[samples[:, 0] > 50], "with True or False for each"),
        ("accept", lambda samples: samples[:, 0], "give weights in weigh"),
        ("weigh", lambda samples: samples, "with one weight for each"),
        ("weigh", lambda samples: -samples[:, 0], "not logs"),
        ("initialize", lambda samples: samples[:, 0], "x, y and its own columns"),
    ],
)
def test_a_wrong_return_names_the_cure(hook, returned, words):
    cls = type("Slip", (mcloc.MCL,), {hook: lambda self, samples, node, observation: returned(samples)})
    with pytest.raises(mcloc.RunError, match=words):
        mcloc.run(tiny(localizers=[cls]), jobs=1)
