"""MCL and MCB, whose steps a user's subclass can replace one by one.

MCL: L. Hu and D. Evans, "Localization for Mobile Sensor Networks", MobiCom 2004. Sections are its.
MCB: A. Baggio and K. Langendoen (2006), as §2.2 of the RMCB paper (Li and Wen, 2017) describes it.
"""

from typing import Literal, NamedTuple

import numpy as np

from mcloc.base.arrays import Bools, Floats, Ints, along_rows, frozen
from mcloc.base.parameters import parameter
from mcloc.observation.observation import Observation
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.cloud import Cloud
from mcloc.sampling.proposals import InBoxes, InDiscs, InSquares, Proposal, in_sample_boxes
from mcloc.sampling.region import Region
from mcloc.sampling.rejection import Sampled, rejection_sample_in_turn
from mcloc.sampling.rings import Rings
from mcloc.sampling.uniform import in_disc
from mcloc.toolkit.constraints import connectivity_rings, permitted_area
from mcloc.toolkit.estimate import Estimate
from mcloc.toolkit.hooks import Hooks, by_node
from mcloc.toolkit.localizer import Belief
from mcloc.toolkit.monte_carlo import RejectionSampling, counted
from mcloc.toolkit.on_the_map import OnTheMap

_ODOMETRY_DEVIATIONS = 2.0  # the radius of a uniform disc is two of its standard deviations
_LEAST_SPREAD = 0.2  # of vmax; with less, the samples become copies of a few


class _Constraints(NamedTuple):
    """What one observation says of where each node is."""

    observation: Observation
    rings: Rings
    anchor_box: Boxes
    valid: Region


class MCL(RejectionSampling):
    """Monte Carlo localization: move each sample at random, and keep those that fit the anchors heard.

    To change a step, override its hook: `initialize`, `predict`, `accept` or `weigh`. A hook gets `samples`
    (k, d) of many nodes at once, and `node` (k,), whose each is. A sample is x and y in the area's units,
    and then any columns that `initialize` has added.
    """

    two_hop: bool = parameter(True, "also filter by the anchors that neighbours hear (§3.3)")
    restart: bool = parameter(True, "a node with no valid sample starts afresh from its anchor box (§5.8)")
    restart_below: int = parameter(1, "or one with fewer valid samples than this", ge=1, le=1_000_000)
    slack: bool = parameter(True, "widen the filter for irregular reach, shadowing, walls and lost packets")
    first_samples: Literal["area", "anchor_box"] = parameter(
        "area", "the first step predicts from samples all over the area, or draws in the anchor box"
    )
    use_map: bool = parameter(False, "also filter by the terrain, where nodes are told one")
    use_odometry: bool = parameter(False, "predict from a node's measured move, where it has one")

    _cloud: Cloud | None = None
    _latest: _Constraints | None = None

    def step(self, observation: Observation) -> Estimate:
        """Figure 1."""
        hooks, is_first = Hooks(self, observation), self._cloud is None
        if is_first:
            area = Boxes.area(observation.deployment.area, observation.nodes)
            self._keep(cloud := Cloud.uniform(area, self.samples, self.rng))
            if self._overrides("initialize"):
                self._keep(hooks.initialized(cloud))
        found = self._sample(observation, hooks, is_first and self.first_samples == "anchor_box")
        cloud = found.cloud.where(found.cloud.size > 0, self._old)  # a lost node keeps its old samples
        if self._overrides("weigh"):
            weights = hooks.weights(cloud)
            self._keep(cloud.resampled(weights, self.rng), cloud.mean(weights))
        else:
            self._keep(cloud)
        informed = self._constraints(observation).rings.count > 0
        return counted(self._position.copy(), informed, found, self.samples, self.max_draws, self.messages)

    def initialize(self, samples: Floats, node: Ints, observation: Observation) -> Floats:
        """Samples with no past, (k, 2), to (k, d): append columns for whatever else a sample carries."""
        return samples

    def predict(self, samples: Floats, node: Ints, observation: Observation) -> Floats:
        """§3.2: old samples (k, d) to candidates (k, d), uniform in the disc of radius vmax around each."""
        candidates = np.array(self._carried(samples, node, observation), np.float32, order="F")
        offsets = in_disc(self.rng, self._reach(observation), len(candidates))
        for axis, offset in enumerate(offsets):
            candidates[:, axis] += offset
        return candidates

    def accept(self, samples: Floats, node: Ints, observation: Observation) -> Bools:
        """§3.3: (k,) which candidates (k, d) lie in the area, and fit the anchors within two hops."""
        *_, anchor_box, valid = self._constraints(observation)
        (x, y), rows = by_node(samples, node)
        return (anchor_box[rows].contain(x, y) & valid[rows].contain(x, y)).ravel()

    def weigh(self, samples: Floats, node: Ints, observation: Observation) -> Floats:
        """(k,) the weights of the accepted samples (k, d), in any scale. The paper's are equal."""
        return np.ones(len(samples))

    @property
    def messages(self) -> float:
        """The broadcasts of a node in a step: one, with the anchors that it hears (§5.9).

        A subclass that uses what neighbours know must count that too, as in `messages = 2`.
        """
        return int(self.two_hop)

    @property
    def last_position(self) -> Floats:
        """(nodes, 2) each node's estimate in the last finished step."""
        return frozen(self._position)

    @property
    def last_samples(self) -> Floats:
        """(nodes, N, d) each node's samples in that step, of equal weight. A smaller set is repeated."""
        return frozen(self._old.filled.transpose(1, 2, 0))

    def belief(self, node: int) -> Belief:
        assert self._latest
        return Belief(samples=self._old.of_node(node)[:, :2], rings=self._latest.rings.of_node(node))

    def _sample(self, observation: Observation, hooks: Hooks, afresh: bool) -> Sampled:
        """Predict and filter until there are N samples.

        With our own hooks, we know which draws must fail, and skip them. Else each one is made.
        """
        _, rings, anchor_box, valid = self._constraints(observation)
        fresh: Proposal
        if self._overrides("initialize", "predict", "accept"):
            fresh, valid = hooks.fresh_in(anchor_box, self._old.width), hooks.accepted(rings.count)
            first = fresh if afresh else hooks.predicted_from(self._old)
        else:
            fresh, old = InBoxes(anchor_box), self._old
            if (move := self._move(observation)) is not None:
                old = Cloud(old.points + move.T[..., None], old.size)
            first = fresh if afresh else self._predicted(old, self._reach(observation), anchor_box)
        attempts = [(first, valid), (fresh, valid)] if self.restart else [(first, valid)]
        return rejection_sample_in_turn(
            attempts, self.samples, self.max_draws, self.rng, enough=self.restart_below
        )

    def _predicted(self, old: Cloud, reach: float, anchor_box: Boxes) -> Proposal:
        """The distribution of `predict`."""
        return InDiscs(old, reach, anchor_box)

    def _move(self, observation: Observation) -> Floats | None:
        """(nodes, 2) each node's measured move, if it uses one."""
        odometry = observation.odometry
        return odometry.astype(np.float32) if self.use_odometry and odometry is not None else None

    def _carried(self, samples: Floats, node: Ints, observation: Observation) -> Floats:
        """The samples (k, d), each shifted by its node's measured move."""
        if (move := self._move(observation)) is None:
            return samples
        return np.column_stack([samples[:, :2] + move[node], samples[:, 2:]])

    def _reach(self, observation: Observation) -> float:
        """How far a node can be from a carried sample: vmax, or what the odometry may be off at vmax."""
        told = observation.deployment
        if self._move(observation) is None:
            return told.max_speed
        return told.max_speed * max(_ODOMETRY_DEVIATIONS * (told.odometry_noise or 0), _LEAST_SPREAD)

    def _overrides(self, *hooks: str) -> bool:
        ours = MCB if isinstance(self, MCB) else MCL
        return any(
            name in vars(self) or getattr(type(self), name) is not getattr(ours, name) for name in hooks
        )

    def _constraints(self, observation: Observation) -> _Constraints:
        if self._latest is None or self._latest.observation is not observation:
            rings = connectivity_rings(observation, self.two_hop, self.slack)
            anchor_box = permitted_area(observation.deployment, observation.step) & rings.bounds()
            valid: Region = rings
            if self.use_map and (terrain := observation.deployment.terrain):
                valid = OnTheMap.of(terrain, rings, observation, self.two_hop)
            self._latest = _Constraints(observation, rings, anchor_box, valid)
        return self._latest

    def _keep(self, cloud: Cloud, mean: Floats | None = None) -> None:
        self._cloud, self._position = cloud, (cloud.mean() if mean is None else mean)[:, :2]

    @property
    def _old(self) -> Cloud:
        if self._cloud is None:
            raise ValueError("there are no samples before the first step; read them in a hook")
        return self._cloud


class MCB(MCL):
    """Monte Carlo localization boxed: MCL that draws its candidates inside the anchor box."""

    first_samples = "anchor_box"

    def predict(self, samples: Floats, node: Ints, observation: Observation) -> Floats:
        """Uniform in the sample box: the anchor box, cut by the square ± vmax around an old sample.

        The candidate is NaN where the two do not overlap.
        """
        parents, rows = by_node(self._carried(samples, node, observation), node)
        box, reach = self._constraints(observation).anchor_box[rows], self._reach(observation)
        moved = in_sample_boxes(parents, reach, box, self.rng)
        moved[:, ~box.grown(reach).contain(*parents) | along_rows(box.empty, parents.shape[2])] = np.nan
        return np.concatenate([moved.reshape(2, -1), np.asarray(samples, np.float32).T[2:]]).T

    def _predicted(self, old: Cloud, reach: float, anchor_box: Boxes) -> Proposal:
        return InSquares.around(old, reach, anchor_box)
