"""A simulated network: devices move, the radio connects them, and receivers measure ranges."""

from abc import abstractmethod
from collections.abc import Callable, Iterator
from copy import deepcopy
from dataclasses import replace
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.tracebacks import blaming
from mcloc.network.mobility import Crowd, Mobility
from mcloc.network.radio import Radio
from mcloc.network.ranging import Ranging
from mcloc.network.scenario import Scenario, Snapshot, stream, warn
from mcloc.observation.observation import Deployment, Observation

_ROUNDING = 1e-6  # of a position in float32


class Simulation(Scenario):
    """A scenario whose packets follow from positions. Subclasses say where the positions come from."""

    def __init__(self, radio: Radio, ranging: Ranging | None, anchors: int, **told: Any) -> None:
        self.radio, self.ranging, self.anchors = radio, ranging, anchors
        self.deployment = Deployment(
            **radio.model_dump(),
            ranging=ranging.name if ranging else None,
            range_noise=ranging.spread if ranging else 0.0,
            **told,
        )

    @abstractmethod
    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        """The nodes' and the anchors' positions at each step."""

    def play(self, seed: int, run: int, warn: Callable[[str], None] = warn) -> Iterator[Snapshot]:
        radio_rng, ranging_rng = stream(seed, run, "radio"), stream(seed, run, "ranging")
        for step, (nodes, anchors) in enumerate(self.positions(seed, run)):
            links = self.radio.links(np.concatenate([nodes, anchors]), radio_rng, bool(self.ranging))
            if self.ranging and links.distance is not None:
                links = replace(links, distance=self.ranging.measure(links.distance, ranging_rng))
            yield Snapshot(Observation(self.deployment, anchors, links, step), nodes)


class ModelledNetwork(Simulation):
    """A simulation in which mobility models move the devices."""

    def __init__(
        self,
        radio: Radio,
        ranging: Ranging | None,
        area: tuple[float, float],
        nodes: tuple[int, Mobility],
        anchors: tuple[int, Mobility],
    ) -> None:
        size, mobility = nodes
        told = {"nodes": size, "area": area, "max_speed": mobility.speed_limit, "bounded": mobility.bounded}
        super().__init__(radio, ranging, anchors[0], **told)
        self._crowds = {"nodes": nodes, "anchors": anchors}
        self.plugins = [type(nodes[1]), type(anchors[1])]

    def play(self, seed: int, run: int, warn: Callable[[str], None] = warn) -> Iterator[Snapshot]:
        """Localizers rule out what lies beyond the speed that they are told: a faster node misleads them."""
        steps, limit = super().play(seed, run, warn), self.deployment.max_speed
        yield (last := next(steps))
        for snapshot in steps:
            move = snapshot.truth - last.truth
            farthest, last = np.sqrt(np.einsum("nd,nd->n", move, move).max()), snapshot
            if farthest > limit + _ROUNDING * max(limit, *self.deployment.area):
                warn(
                    f"the mobility model {self.plugins[0].__name__} outruns its speed limit: it moved a "
                    f"node by {farthest:.4g} in step {snapshot.observation.step}, and nodes are told "
                    f"{limit:.4g}; keep each move within `max_speed`, or have the property `speed_limit` "
                    "return the farthest one"
                )
                limit = np.inf
            yield snapshot

    def positions(self, seed: int, run: int) -> Iterator[tuple[Floats, Floats]]:
        nodes, anchors = (self._moved(role, seed, run) for role in self._crowds)
        return zip(nodes, anchors, strict=True)

    def _moved(self, role: str, seed: int, run: int) -> Iterator[Floats]:
        """One crowd's positions. The model may be the user's, so they are checked."""
        size, model = self._crowds[role]
        crowd = Crowd(size, self.deployment.area, stream(seed, run, role), stream(seed, run, "group"))
        with blaming(f"the mobility model {type(model).__name__}"):
            for moved in deepcopy(model).move(crowd):  # a copy, so that no state passes from run to run
                position = np.array(moved, float)
                if position.shape != (size, 2) or not np.isfinite(position).all():
                    raise ValueError(f"move() must yield finite positions of shape {(size, 2)}")
                yield position
            raise ValueError("move() must yield positions without end")
