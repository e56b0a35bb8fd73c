"""WMCL, as the paper "Improved Monte Carlo Localization" describes it. Sections and equations are its."""

from dataclasses import replace
from typing import Literal

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints
from mcloc.base.parameters import parameter
from mcloc.observation.observation import Deployment, Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.neighbourhood import Neighbourhood
from mcloc.sampling.particles import Particles
from mcloc.sampling.proposals import InBoxes, InSquares
from mcloc.sampling.region import Region
from mcloc.sampling.rejection import Sampled
from mcloc.toolkit.constraints import connectivity_rings, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import Boxed, counted


class WMCL(Boxed):
    """Weighted Monte Carlo localization: neighbours' estimates shrink the box, and weigh the samples."""

    bounding_box: bool = parameter(True, "cut the anchor box by own and neighbours' last estimates (§B)")
    weights: bool = parameter(True, "reject and weigh samples by the neighbours' last estimates (§D)")
    error_bound: Literal["samples", "box"] = parameter(
        "samples", "ERx and ERy reach to the rectangle around the samples, or to the bounding box (§E)"
    )
    candidates: Literal["old_samples", "box"] = parameter(
        "old_samples", "drawn within vmax of an old sample in the bounding box, or all over that box (§B)"
    )
    restart: bool = parameter(True, "a node with no valid sample starts afresh from the anchors alone")
    located_by_neighbours: bool = parameter(
        False, "a node with no anchor counts as located if a neighbour was (DSLA paper §5.2)"
    )

    parents: Cloud  # the last samples, repeated in proportion to their weights
    position: Floats  # (nodes, 2) the last estimate
    announced: Boxes  # the last estimate ± (ERx, ERy)
    box: Boxes  # the bounding box

    def start(self, deployment: Deployment) -> None:
        super().start(deployment)
        self.parents, self.announced = self.cloud, Boxes.area(deployment.area, deployment.nodes)
        self.position, self.located = self.announced.centre, np.zeros(deployment.nodes, bool)

    def step(self, observation: Observation) -> Estimate:
        told, heard = observation.deployment, observation.one_hop_nodes
        self.rings = connectivity_rings(observation)  # eq. 13, 14
        reach = told.max_reach + told.max_speed  # a neighbour has moved since its estimate
        neighbours = Neighbourhood.of(self.rings, self.announced[heard.sender], heard.count, reach)
        self.box = anchor_box = permitted_area(told, observation.step).cut(self.rings.bounds())
        if self.bounding_box:  # §B
            self.box = neighbours.cut(anchor_box.cut(self.announced.grown(told.max_speed)))
        wanted = self.sample_count(anchor_box, told)
        found, informed = self.draw(neighbours if self.weights else self.rings, anchor_box, wanted, told)
        if self.located_by_neighbours:
            informed |= heard.sum(self.located[heard.sender]) > 0
        weighted = self.weigh(neighbours)  # §D
        self.position = self.cloud.mean(weighted.weight)  # §E
        self.announced = Boxes.around(self.position, self.maximum_error())
        self.parents = self.cloud.resampled(weighted.weight, self.rng)
        messages = 1 + (self.bounding_box or self.weights)  # the anchors heard; the estimate with ERx, ERy
        estimate = counted(self.position, informed, found, wanted, self.max_draws, messages)
        self.located = np.asarray(estimate.located)
        return estimate

    def draw(self, valid: Region, anchor_box: Boxes, wanted: Ints, told: Deployment) -> tuple[Sampled, Bools]:
        """Renew the cloud from the bounding box. Returns what was found, and who has heard of an anchor."""
        # With no restart, a node whose first samples all miss its box would be lost from the start.
        is_fresh = self.candidates == "box" or not (self.has_past or self.restart)
        moved = InBoxes(self.box) if is_fresh else InSquares.around(self.parents, told.max_speed, self.box)
        restarts = [(anchor_box, self.rings)] if self.restart else []
        return self.renew(moved, valid, *restarts, wanted=wanted), self.rings.count > 0

    def sample_count(self, anchor_box: Boxes, told: Deployment) -> Ints:
        """(nodes,) how many samples each node wants."""
        return np.full(told.nodes, self.samples)

    def weigh(self, neighbours: Neighbourhood) -> Particles:
        """Eq. 12. A neighbour's factor is the share of its announced box within reach of the sample."""
        cloud = self.cloud
        log_weight = neighbours.log_share(cloud) if self.weights else 0
        equal = Particles(cloud.points, np.ones(cloud.used.shape, np.float32))
        return equal.weighed(np.where(cloud.used, log_weight, -np.inf))

    def maximum_error(self) -> Floats:
        """(nodes, 2) ERx and ERy: the farthest that a node can be from its estimate, along each axis."""
        bounds = self.cloud.bounds() if self.error_bound == "samples" else self.box
        return np.maximum(self.position - bounds.low.T, bounds.high.T - self.position)

    def belief(self, node: int) -> Belief:
        return replace(super().belief(node), region=self.box.outline(node))
