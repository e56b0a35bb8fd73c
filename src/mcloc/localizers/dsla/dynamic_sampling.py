"""DSLA: Y. Chen et al., "Dynamic Sampling Localization Algorithm Based on Virtual Anchor Node", 2019."""

from collections import deque
from collections.abc import Sequence
from typing import Literal

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints
from mcloc.base.parameters import parameter
from mcloc.localizers.dsla.possible_area import (
    Heard,
    anchor_rings,
    cut_by_inevitable_circles,
    cut_by_virtual_circles,
    preliminary_area,
)
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.polygons import Polygons
from mcloc.sampling.proposals import InBoxes, Proposal
from mcloc.sampling.rejection import Sampled, rejection_sample
from mcloc.sampling.sectors import InSectors
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import RejectionSampling, counted

_RANGE_IN_PAPER = 100.0  # eq. 6 gives a length, not a number; we measure it so that r is what it is there


class DSLA(RejectionSampling):
    """Dynamic sampling with virtual anchors: draw in a predicted sector, and filter by a convex polygon."""

    sector: bool = parameter(True, "draw in the predicted sector (§4.1), not in the whole vmax disc")
    delta_v: float = parameter(0.5, "Δv, as a share of the predicted speed", ge=0, le=100)
    delta_alpha: float = parameter(40.0, "Δα, in degrees to each side of the predicted heading", ge=0, le=180)
    resampling: Literal["polygon", "disc", "sector"] = parameter(
        "polygon", "where a node that is short of samples after one round draws the missing ones (§4)"
    )
    dynamic_samples: bool = parameter(True, "keep fewer samples in a smaller sampling area (eq. 6)")
    min_samples: int = parameter(10, "Nmin, the fewest samples that eq. 6 asks for", ge=1, le=1_000_000)
    max_hops: int = parameter(4, "how far an anchor's position is flooded", ge=1, le=1000)
    virtual_anchors: bool = parameter(True, "nodes within two hops cut each other's areas (§4.3)")
    passes: int = parameter(1, "how often in a step the virtual anchors announce their areas", ge=1, le=100)

    area: Polygons

    def start(self, deployment: Deployment) -> None:
        self.deployment = deployment
        self.trajectory: deque[Floats] = deque(maxlen=3)

    def step(self, observation: Observation) -> Estimate:
        self.area, informed, messages = self.possible_area(observation)  # §4.3
        wanted, found = self.draw_in_turn() if self.resampling == "sector" else self.draw_once_and_top_up()
        self.cloud = found.cloud
        position = np.where(self.cloud.size[:, None] > 0, self.cloud.mean(), self.area.bounds().centre)
        self.trajectory.append(position.T.copy())
        return counted(position, informed, found, wanted, self.max_draws, messages)

    def possible_area(self, observation: Observation) -> tuple[Polygons, Bools, Ints]:
        """§4.3: the polygons; (n,) who has heard of an anchor, real or virtual; (n,) the messages sent."""
        told, n = observation.deployment, observation.nodes
        anchors = Heard.of_anchors(observation, self.max_hops)
        informed, messages = anchors.anyone(n), anchors.rounds(n, self.max_hops)
        self.rings = anchor_rings(anchors, told)
        area = cut_by_virtual_circles(preliminary_area(observation, self.rings), anchors, told)  # figure 3
        area = cut_by_inevitable_circles(area, anchors, told)  # figure 5
        for _ in range(self.passes if self.virtual_anchors else 0):
            virtual = Heard.of_virtual_anchors(observation, area, informed)
            area = cut_by_virtual_circles(area, virtual, told)  # figure 4
            area = cut_by_inevitable_circles(area, anchors + virtual, told)
            messages += informed + virtual.rounds(n, 2)  # its own circle, and those of its neighbours
            informed |= virtual.anyone(n)
        return area, informed, messages

    def draw_once_and_top_up(self) -> tuple[Ints, Sampled]:
        """§4: draw n candidates in the sampling area, and the missing ones in the polygon or the disc.

        Returns (nodes,) the n of eq. 6, and what was found.
        """
        areas = self.sampling_areas()
        (proposal, size), (wider, _) = areas[0], areas[-2:][0 if self.resampling == "disc" else -1]
        wanted = self.sample_count(size)
        budget = np.minimum(wanted, self.max_draws)
        first = rejection_sample(proposal, self.area, wanted, budget, self.rng, self.samples)
        rest = rejection_sample(
            wider, self.area, wanted - first.cloud.size, self.max_draws - budget, self.rng
        )
        return wanted, Sampled(first.cloud.topped_up(rest.cloud), first.draws + rest.draws)

    def draw_in_turn(self) -> tuple[Ints, Sampled]:
        """The other reading: draw up to the limit in each sampling area, until one has given a sample."""
        n = len(self.area)
        found, wanted = Sampled(Cloud.empty(n, self.samples), np.zeros(n)), np.zeros(n, np.intp)
        for proposal, size in self.sampling_areas():
            if not len(rows := np.flatnonzero(found.cloud.size == 0)):
                break
            wanted[rows] = self.sample_count(size[rows])
            part = rejection_sample(proposal[rows], self.area[rows], wanted[rows], self.max_draws, self.rng)
            found.cloud[rows] = part.cloud
            found.draws[rows] += part.draws
        return wanted, found

    def sampling_areas(self) -> list[tuple[Proposal, Floats]]:
        """With their sizes (n,): the sector, the vmax disc, and the box around the polygon."""
        sectors = []
        if self.sector and len(self.trajectory) == 3:
            sectors.append(self.predicted_sector(self.trajectory))
        if self.trajectory:
            sectors.append(InSectors.discs(self.trajectory[-1], self.deployment.max_speed))
        boxes = self.area.bounds()
        return [*((sector, sector.area) for sector in sectors), (InBoxes(boxes), boxes.sides.prod(axis=0))]

    def predicted_sector(self, trajectory: Sequence[Floats]) -> InSectors:
        """§4.1, from the last three estimates, each (2, n)."""
        max_speed = self.deployment.max_speed
        vx, vy = newton_forecast(*trajectory) - trajectory[-1]  # eq. 2, 3
        speed, heading = np.minimum(np.hypot(vx, vy), max_speed), np.arctan2(vy, vx)  # eq. 4
        slowest = np.maximum(speed * (1 - self.delta_v), 0)
        fastest = np.minimum(speed * (1 + self.delta_v), max_speed)
        spread = np.full_like(heading, np.radians(self.delta_alpha))
        return InSectors(trajectory[-1], slowest, fastest, heading, spread)  # eq. 5

    def sample_count(self, size: Floats) -> Ints:
        """Eq. 6: (n,) the samples to keep in sampling areas of this `size` (n,)."""
        if not self.dynamic_samples:
            return np.full(len(size), self.samples)
        told = self.deployment
        density = told.nodes * np.pi * told.range**2 / np.prod(told.area)  # UD
        count = self.samples * _RANGE_IN_PAPER * size / (told.range**2 * density)
        return np.minimum(np.maximum(np.ceil(count), self.min_samples), self.samples).astype(np.intp)

    def belief(self, node: int) -> Belief:
        return Belief(
            samples=self.cloud.of_node(node), rings=self.rings.of_node(node), region=self.area.outline(node)
        )


def newton_forecast(oldest: Floats, middle: Floats, latest: Floats) -> Floats:
    """Eq. 1: the parabola through the values at the times 0, 1 and 2, at the time 3."""
    first_difference = middle - oldest
    second_difference = ((latest - middle) - first_difference) / 2
    return oldest + first_difference * 3 + second_difference * 3 * 2
