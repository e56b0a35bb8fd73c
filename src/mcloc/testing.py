"""The contract that every localizer keeps, as a test that you can call on your own class."""

import warnings
from collections.abc import Callable, Iterator
from itertools import islice
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.parameters import configured
from mcloc.localizers import LOCALIZERS
from mcloc.network.radio import Radio
from mcloc.network.ranging import PathLoss, Proportional, Ranging
from mcloc.network.scenario import stream
from mcloc.network.simulation import Simulation
from mcloc.toolkit.estimate import checked
from mcloc.toolkit.localizer import Localizer

__all__ = ["check_localizer"]

_STEPS, _SIDE, _RANGE = 8, 200.0, 50.0


def check_localizer(localizer: type[Localizer] | str, **parameters: Any) -> None:
    """Raise `AssertionError`, naming the case, unless a localizer keeps the contract.

    On each of 16 hard little networks it must return estimates of the right shape, finite wherever it
    says "located", with no warning. The same seed must give the same estimates. An anchor that no packet
    came from must make no difference.
    """
    cls = LOCALIZERS.find(localizer)

    def create() -> Localizer:
        return configured(cls, parameters, _RANGE, rng=stream(0, 0, "localizer"))

    for case, network in _hard_networks().items():
        _estimates(create, network, case)
    first, again = (_estimates(create, _Network(), "the same seed twice") for _ in range(2))
    if not np.array_equal(first, again, equal_nan=True):
        raise AssertionError("the same seed gave other estimates; take all randomness from self.rng")
    here, there = (_estimates(create, _Network(unheard=at), "an unheard anchor") for at in (-900.0, 1500.0))
    if not np.array_equal(here, there, equal_nan=True):
        raise AssertionError("the estimates changed when an anchor moved that no device can hear")


class _Network(Simulation):
    """Nodes that walk at random among anchors that stand where the case puts them."""

    def __init__(
        self,
        anchors: Any = None,
        nodes: int = 25,
        speed: float = 10.0,
        side: float = _SIDE,
        ranging: Ranging | None = None,
        unheard: float | None = None,
        **radio: float,
    ) -> None:
        spread_out = np.random.default_rng(0).random((12, 2)) * side
        self.places = np.reshape(spread_out if anchors is None else anchors, (-1, 2)).astype(float)
        if unheard is not None:
            self.places = np.vstack([self.places, [unheard, unheard]])
        told = {"nodes": nodes, "area": (side, side), "max_speed": speed}
        super().__init__(Radio(range=_RANGE, **radio), ranging or Proportional(), len(self.places), **told)

    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        rng, told = stream(seed, run, "nodes"), self.deployment
        nodes = rng.random((told.nodes, 2)) * told.area
        while True:
            yield nodes, self.places
            nodes = (nodes + rng.uniform(-0.7, 0.7, nodes.shape) * told.max_speed).clip(0, told.area)


def _hard_networks() -> dict[str, _Network]:
    return {
        "no anchors": _Network(anchors=[]),
        "one node, and nothing else": _Network(anchors=[], nodes=1),
        "one node": _Network(nodes=1),
        "one anchor": _Network(anchors=[100, 100]),
        "collinear anchors": _Network(anchors=[(x, 100) for x in range(20, 200, 20)]),
        "coincident anchors": _Network(anchors=[(100, 100)] * 5),
        "isolated nodes": _Network(nodes=6, side=5000),
        "standing nodes": _Network(speed=0),
        "fast nodes": _Network(speed=300),
        "an area smaller than the range": _Network(side=10),
        "exact ranges": _Network(ranging=Proportional(noise=0)),
        "heavy proportional noise": _Network(ranging=Proportional(noise=1)),
        "heavy RSSI noise": _Network(ranging=PathLoss(exponent=2, sigma=15)),
        "irregular radio": _Network(irregularity=0.9),
        "heavy packet loss": _Network(loss=0.8),
        "every packet lost": _Network(loss=1),
    }


def _estimates(create: Callable[[], Localizer], network: _Network, case: str) -> Floats:
    """(steps, nodes, 2) the positions that a new localizer estimates."""
    localizer = create()
    positions = []
    try:
        with warnings.catch_warnings():
            warnings.simplefilter("error", RuntimeWarning)
            for observation, _ in islice(network.play(0, 0), _STEPS):
                positions.append(checked(localizer.step(observation), observation.nodes).position.copy())
    except Exception as error:
        name = type(localizer).__name__
        raise AssertionError(f"{name} failed with {case}, at step {len(positions)}: {error!r}") from error
    return np.array(positions)
