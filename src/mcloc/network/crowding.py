"""How crowded a scenario gets, judged from positions alone, and a way to play just a few of its steps."""

from collections.abc import Iterator
from itertools import islice
from typing import NamedTuple, Self

import numpy as np

from mcloc.base import limits
from mcloc.base.arrays import Floats, Ints
from mcloc.network.radio import farthest_link
from mcloc.network.scenario import Scenario
from mcloc.network.simulation import ModelledNetwork, Simulation
from mcloc.network.traces.traced_network import TracedNetwork
from mcloc.observation.observation import Observation

_STEPS, _POSITIONS = 300, 30_000_000  # the most that are looked at: a few seconds


class Crowding(NamedTuple):
    """About how many `links` and two-hop `paths` the busiest step has.

    The `excerpt` holds that step, with the first and the last of those that were looked at.
    """

    links: float
    paths: float
    excerpt: Scenario | list[Observation]

    def observations(self, seed: int) -> list[Observation]:
        if isinstance(self.excerpt, list):
            return self.excerpt
        return [snapshot.observation for snapshot in self.excerpt.play(seed, 0)]


def crowding_of(scenario: Scenario, seed: int, steps: int) -> Crowding:
    """In the first run."""
    if not isinstance(scenario, Simulation):
        observations = (snapshot.observation for snapshot in islice(scenario.play(seed, 0), steps))
        seen = max(observations, key=_paths)
        return Crowding(len(seen.links), _paths(seen), [seen] * min(steps, 2))
    reach, plugins = farthest_link(scenario.conditions.radio), scenario.plugins
    is_known = isinstance(scenario, ModelledNetwork) and all(
        c.__module__.startswith("mcloc.") for c in plugins
    )
    steps_seen = (
        _Step.of(step, nodes, anchors, scenario.absent(step), reach)
        for step, (nodes, anchors) in _some_positions(scenario, seed, steps)
    )
    first = busiest = last = next(steps_seen)
    for last in () if is_known and first.is_far_below_limits else steps_seen:
        busiest = max(busiest, last, key=lambda step: step.paths)
    kept = list({step.number: step for step in (first, busiest, last)}.values())
    return Crowding(max(step.links for step in kept), busiest.paths, _Excerpt(scenario, kept))


def _some_positions(
    scenario: Simulation, seed: int, steps: int
) -> Iterator[tuple[int, tuple[Floats, Floats]]]:
    """At steps all over a trace, or at the first ones, in which a mobility model settles."""
    count = min(steps, _STEPS, _POSITIONS // (scenario.actual.nodes + scenario.anchors))
    if isinstance(scenario, TracedNetwork):
        chosen = np.linspace(0, steps - 1, count).round().astype(int).tolist()
        return ((step, scenario.positions_at(step)) for step in chosen)
    return enumerate(islice(scenario.positions(seed, 0), count))


def _paths(observation: Observation) -> int:
    return int(observation.links.count[observation.links.sender].sum())


class _Step(NamedTuple):
    number: int
    nodes: Floats
    anchors: Floats
    absent: Ints
    links: float
    paths: float

    @classmethod
    def of(cls, number: int, nodes: Floats, anchors: Floats, absent: Ints, reach: float) -> Self:
        """Estimates from how many devices share each square of a grid. A radio disc is π squares large."""
        column, row = np.floor(np.delete(np.concatenate([nodes, anchors]), absent, axis=0) / reach).T
        count = np.unique(column * 2**20 + row, return_counts=True)[1].astype(float)
        pairs = count * (count - 1)
        links = np.pi * pairs.sum()
        return cls(number, nodes, anchors, absent, links, links + np.pi**2 * (pairs * (count - 2)).sum())

    @property
    def is_far_below_limits(self) -> bool:
        """So far that no built-in mobility model can crowd the devices up to one."""
        anchors = len(self.anchors)
        return (
            self.links < limits.LINKS / 100
            and max(self.paths * 100, self.links * anchors * 10) < limits.PATHS
            and (len(self.nodes) + anchors) * anchors <= limits.HOP_COUNTS
        )


class _Excerpt(Simulation):
    """Some steps of a simulation, one after the other, with its radio, its faults and its effects."""

    def __init__(self, whole: Simulation, steps: list[_Step]) -> None:
        vars(self).update(vars(whole))
        self._steps = steps

    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        return ((step.nodes, step.anchors) for step in self._steps)

    def absent(self, step: int) -> Ints:
        return self._steps[step].absent
