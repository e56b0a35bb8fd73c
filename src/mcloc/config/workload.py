"""The limits on what one step may hold, checked before anything runs.

Cheap estimates find the points and the localizers that may be past one. These then rehearse a few steps,
the busiest among them, so that only the checks of a real run refuse a config.
"""

import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager, suppress
from dataclasses import replace

import numpy as np

from mcloc.base import limits
from mcloc.base.errors import ConfigError, RunError, under
from mcloc.base.tracebacks import blaming
from mcloc.config.localizer_list import Entry
from mcloc.config.points import Point
from mcloc.network.crowding import crowding_of
from mcloc.network.scenario import Scenario
from mcloc.network.simulation import Simulation
from mcloc.observation.flooding import may_be_refused
from mcloc.observation.links import Links
from mcloc.observation.observation import Deployment, Observation

_NEAR = 0.5  # of a limit: an estimate from positions is not off by more


def check_workload(points: Sequence[Point], section: str) -> None:
    """`section` is the key of the config that describes the scenarios."""
    alike: dict[tuple[int, int, int], list[Point]] = {}
    for point in points:
        if not _is_small(point.scenario):
            alike.setdefault((id(point.scenario), point.seed, point.steps), []).append(point)
    for group in alike.values():
        with warnings.catch_warnings(action="ignore"), suppress(RunError):  # the run will tell of these
            _check(group, section)


def _wormholes(scenario: Scenario) -> int:
    faults = scenario.conditions.faults if isinstance(scenario, Simulation) else None
    return faults.wormholes if faults else 0


def _is_small(scenario: Scenario) -> bool:
    """Whether it would be within the limits even if all devices heard each other."""
    ends = 2 * _wormholes(scenario)
    devices = scenario.deployment.nodes + scenario.anchors + ends
    return devices**3 <= limits.PATHS and devices**2 * max(ends, 1) <= min(limits.LINKS, limits.HOP_COUNTS)


def _check(points: list[Point], section: str) -> None:
    """Points that play the same network."""
    first, scenario = points[0], points[0].scenario
    crowding = crowding_of(scenario, first.seed, first.steps)
    pairs = (scenario.deployment.nodes + scenario.anchors) * scenario.anchors
    is_wide = pairs > limits.HOP_COUNTS or crowding.links * scenario.anchors > _NEAR * limits.PATHS
    is_dense = crowding.links > _NEAR * limits.LINKS or crowding.paths > _NEAR * limits.PATHS
    adds_links = isinstance(scenario, Simulation) and (_wormholes(scenario) or scenario.conditions.effects)
    if not (is_wide or is_dense or adds_links):
        return
    entries = {
        (index, repr(entry.parameters)): (point, index, entry)
        for point in reversed(points)
        for index, entry in enumerate(point.entries)
    }
    floods = {which: _floods_of(entry, scenario.deployment) for which, (_, _, entry) in entries.items()}
    if not (is_dense or adds_links or any(floods.values())):
        return
    with _blamed_on(first, section):
        observations = crowding.observations(first.seed)
    has_too_many_paths = any(_two_hop_paths(seen) > limits.PATHS for seen in observations)
    too_far = {
        hops
        for hops in set().union(*floods.values())
        if any(may_be_refused(seen.links, seen.nodes, hops) for seen in observations)
    }
    for which, (point, index, entry) in entries.items():
        if has_too_many_paths or floods[which] & too_far:
            with _blamed_on(point, "localizers", index):
                _rehearse(entry, observations)


@contextmanager
def _blamed_on(point: Point, *key: str | int) -> Iterator[None]:
    at = ", ".join(f"{name} = {value}" for name, value in point.swept.items())
    with under(*key):
        try:
            yield
        except ConfigError as error:
            raise ConfigError(error.problem + f" (at {at})" * bool(at), error.key) from None


def _two_hop_paths(observation: Observation) -> int:
    """From the nodes to the anchors or to the nodes, whichever are more."""
    links, nodes = observation.links, observation.nodes
    to_anchors = np.bincount(links.receiver[links.sender >= nodes], minlength=links.receivers)
    relays_for = np.bincount(links.sender[links.receiver < nodes], minlength=links.receivers)
    return int(max(relays_for @ to_anchors, relays_for @ (links.count - to_anchors)))


def _rehearse(entry: Entry, observations: Sequence[Observation]) -> None:
    """Only a limit counts here. Any other failure is the run's to report."""
    with suppress(RunError), blaming(entry.label):
        localizer = entry.start(observations[0].deployment, 0, 0)
        for observation in observations:
            localizer.step(observation)


def _floods_of(entry: Entry, deployment: Deployment) -> set[int | None]:
    """The limits with which a localizer calls `hops`, as two steps on a toy network show."""
    asked: set[int | None] = set()

    class Watched(Observation):
        def hops(self, limit: int | None = None) -> Links:
            asked.add(limit)
            return super().hops(limit)

    nodes, anchors = 2, deployment.range * np.array([[0.1, 0.1], [0.5, 0.1], [0.1, 0.5]])
    receiver, sender = np.nonzero(~np.eye(nodes + len(anchors), dtype=bool))
    ranges = np.full(len(sender), 0.3 * deployment.range) if deployment.ranging else None
    links = Links(nodes + len(anchors), receiver, sender, ranges)
    odometry = None if deployment.odometry_noise is None else np.zeros((nodes, 2))
    toy = replace(deployment, nodes=nodes)
    with suppress(ConfigError):
        _rehearse(entry, [Watched(toy, anchors, links, step, odometry=odometry) for step in range(2)])
    return asked
