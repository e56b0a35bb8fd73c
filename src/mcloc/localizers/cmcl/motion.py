"""CMCL's motion model: straight legs, with a turn now and then, in a gait that each node learns.

A particle is x, y, heading, speed (as a share of the maximum), gait, and the length of its leg so far.
"""

from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.observation.observation import Deployment
from mcloc.sampling.boxes import Boxes
from mcloc.sampling.gaussians import Gaussians
from mcloc.sampling.guided import angles_towards, room_ahead, strides_towards
from mcloc.sampling.particles import Particles
from mcloc.sampling.uniform import uniforms

# A gait is the most that the speed changes in a step: it is drawn anew, it is steady, or the node rests.
# A wandering node draws its heading anew too.
_GAITS = _WANDERING, _ERRATIC, _STEADY, _RESTING = np.array([2, 1, 0.05, 0.002], np.float32)
_FIRST_SHARES = np.array([0.1, 0.5, 0.3, 0.1], np.float32)
_LEAST_SHARE = 0.02
_GAIT_LEARNING = 0.05
_TURN_LEARNING = 0.05
_LEAST_TURN = 0.003  # the chance of a turn in a step, besides that of reaching a destination
_AIMED = 0.9  # the share of legs that lead to a uniform point of the area
_GOING_PER_TURNING = 3
_FRESH_SHARE = 0.05
_RESET_CHANCE = 1e-3  # the chance that a node is not where its particles are
_RESAMPLING_POWER = 0.5
_VEER = 0.035  # the heading's noise in a step, in radians
_KERNEL = 0.25  # the position's noise after resampling, as a share of the belief's standard deviation
_JITTER = 0.004  # and at least this
_MOST_JITTER = 0.1


class Motion:
    """Each node's particles from step to step. Lengths are in r, and `rows` are the nodes meant."""

    def __init__(self, deployment: Deployment, samples: int, rng: np.random.Generator) -> None:
        self.deployment, self.rng = deployment, rng
        self.going, self.turning = _parts(samples)
        n, going = deployment.nodes, self.going.stop
        self.kept = Particles(np.zeros((6, n, going), np.float32), np.zeros((n, going), np.float32))
        self.turn_chance = np.zeros((n, going), np.float32)
        self.turn_rate = np.full(n, _LEAST_TURN, np.float32)
        self.gait_shares = np.tile(_FIRST_SHARES, (n, 1))

    def scatter(self, rows: slice, boxes: Boxes, m: int) -> Particles:
        """m particles with no past, uniform in each box."""
        x, y = boxes.draw(self.rng, m)
        turn, speed = uniforms(self.rng, 2, *x.shape)
        heading, gait = turn * (2 * np.pi), self._gaits(rows, m)
        state = np.stack([x, y, heading, speed * (gait != _RESTING), gait, np.zeros_like(x)])
        return Particles(state, self._heading_density(x, y, heading) / m)

    def predict(self, rows: slice, boxes: Boxes, m: int, guide: Gaussians | None) -> Particles:
        """m particles of this step's prior: kept ones go on, some also turn, and a few start in the boxes.

        With a `guide`, more of the moves end near it, and the weights make up for that.
        """
        going, turning = _parts(m)
        kept, turn = self.kept[rows], self.turn_chance[rows]
        if going.stop < turn.shape[1]:
            chosen = np.arange(going.stop) * turn.shape[1] // going.stop
            kept, turn = kept.columns(chosen), turn.take(chosen, axis=1)
        some = slice(1, None, _GOING_PER_TURNING)
        fresh = self.scatter(rows, boxes, m - turning.stop)
        state = np.concatenate([kept.state, kept.state[..., some], fresh.state], axis=2)
        turned = kept.weight[:, some] * turn[:, some] * _GOING_PER_TURNING
        weight = np.concatenate(
            [kept.weight * (1 - turn), turned, fresh.weight * _reset_weight(boxes)], axis=1
        )

        x, y, heading, speed, gait, leg = state[..., turning]
        heading[:], ratio = angles_towards(guide, x, y, self.rng)
        weight[:, turning] *= ratio * self._heading_density(x, y, heading)
        new_gait = self._gaits(rows, x.shape[1])
        speed[:], gait[:], leg[:] = 0, np.where(new_gait == _RESTING, _RESTING, _ERRATIC), 0  # any new speed
        weight[:, : turning.stop] *= self._advance(state[..., : turning.stop], guide)
        gait[:] = new_gait
        return Particles(state, weight)

    def strides(self, particles: Particles) -> Floats:
        """(n, m) the length of each particle's latest move."""
        return particles.state[3] * self.deployment.max_speed

    def learn(self, rows: slice, posterior: Particles) -> None:
        """Move the rate of turns and the shares of the gaits towards what the weights of `predict` show."""
        expected = np.vecdot(self.turn_chance[rows], self.kept.weight[rows])
        surprise = posterior.weight[:, self.turning].sum(axis=1) - expected
        self.turn_rate[rows] = np.clip(self.turn_rate[rows] + _TURN_LEARNING * surprise, _LEAST_TURN, 0.9)
        seen = np.vecdot(posterior.weight, posterior.state[4] == _GAITS[:, None, None]).T
        self.gait_shares[rows] += _GAIT_LEARNING * (seen - self.gait_shares[rows])

    def keep(self, rows: slice, posterior: Particles, belief: Gaussians) -> None:
        """Resample, and part the copies by a little noise: the more, the fewer particles had weight."""
        kept = posterior.resampled(self.going.stop, self.rng, _RESAMPLING_POWER)
        noise = (uniforms(self.rng, 3, *kept.weight.shape) - 0.5) * 12**0.5
        width = np.sqrt(belief.variance * (_KERNEL**2 + 1 / posterior.effective_size))
        kept.state[:2] += noise[:2] * (np.minimum(width, _MOST_JITTER) + _JITTER)[:, None]
        kept.state[2] += noise[2] * np.where(kept.state[4] == _WANDERING, np.float32(np.pi / 3**0.5), _VEER)
        self.kept[rows] = kept
        self.turn_chance[rows] = self._turn_chance(rows)

    def _advance(self, state: Floats, guide: Gaussians | None) -> Any:
        """Move the particles by one step, in place. Returns the ratio for their weights."""
        x, y, heading, speed, gait, leg = state
        full_stride = np.stack([np.cos(heading), np.sin(heading)]) * self.deployment.max_speed
        low, high = np.maximum(speed - gait, 0), np.minimum(speed + gait, 1)
        speed[:], ratio = strides_towards(guide, x, y, full_stride, low, high, self.rng)
        state[:2] += speed * full_stride
        leg += speed * self.deployment.max_speed
        return ratio

    def _turn_chance(self, rows: slice) -> Floats:
        """(n, kept) the learnt rate, plus the chance that the leg ends in this step.

        On a ray from the leg's start, a uniform destination has a density in proportion to its distance.
        """
        x, y, heading, speed, gait, leg = self.kept.state[:, rows]
        rate = self.turn_rate[rows, None]
        if not self.deployment.bounded:
            return np.broadcast_to(rate, x.shape)
        stride = np.where(gait >= _ERRATIC, 0.5, speed) * self.deployment.max_speed
        room = room_ahead(x, y, heading, self.deployment.area) + stride
        return np.minimum(rate + stride * (2 * leg + stride) / (room * (2 * leg + room) + 1e-9), 0.95)

    def _heading_density(self, x: Floats, y: Floats, heading: Floats) -> Floats:
        """A new heading's density, over the uniform one: more destinations lie where there is room."""
        if not self.deployment.bounded:
            return np.ones_like(x)
        width, height = area = self.deployment.area
        return 1 - _AIMED + _AIMED * np.pi / (width * height) * room_ahead(x, y, heading, area) ** 2

    def _gaits(self, rows: slice, m: int) -> Floats:
        """(n, m) gaits, drawn by each node's shares."""
        ends = np.cumsum(self.gait_shares[rows] + _LEAST_SHARE, axis=1)
        drawn = uniforms(self.rng, len(ends), m) * ends[:, -1:]
        return _GAITS.take((drawn >= ends.T[:-1, :, None]).sum(axis=0))


def _parts(m: int) -> tuple[slice, slice]:
    """Which of m particles go on, and which turn. The rest are fresh."""
    turning = int(m * (1 - _FRESH_SHARE)) // (_GOING_PER_TURNING + 1)
    going = turning * _GOING_PER_TURNING
    return slice(0, going), slice(going, going + turning)


def _reset_weight(boxes: Boxes) -> Floats:
    """(n, 1) the prior weight of a fresh start in each box.

    It follows the box's area, up to that of a two-hop anchor. In a larger box nothing has been heard that
    could speak for a fresh start, and the weight falls again.
    """
    size = boxes.sides.prod(axis=0)[:, None] / 16
    return 4 * _RESET_CHANCE * size / np.maximum(size, 1) ** 4
