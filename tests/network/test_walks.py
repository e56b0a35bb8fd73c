"""Each model's speeds and long-run density."""

import math
import random

import numpy as np
import pytest
from scipy.stats import kstest

import mcloc


def walk(steps, nodes=2000, side=500, terrain=None, **mobility):
    """(steps, nodes, 2)"""
    network = {"area": [side, side], "nodes": nodes, "anchors": 0, "radio": {"range": side / 1000}}
    network |= {"mobility": {"max_speed": 10, **mobility}, "terrain": terrain}
    return np.array([truth for _, truth in mcloc.simulate(network, steps)])


def moves(path):
    return np.diff(path, axis=0) @ [1, 1j]


@pytest.mark.parametrize("model", ["random_walk", "random_direction", "manhattan"])
def test_speeds_are_uniform(model):
    block = {"block": 2000} if model == "manhattan" else {}
    speeds = abs(moves(walk(6, side=20_000, model=model, min_speed=2, **block)))
    assert kstest(speeds.ravel(), "uniform", (2, 8)).statistic < 0.02


@pytest.mark.parametrize("leg", [1, 5])
def test_a_random_walk_spreads_as_the_root_of_its_legs(leg):
    path = walk(21, side=100_000, model="random_walk", leg_steps=leg)
    assert np.square(path[-1] - path[0]).sum(axis=1).mean() == pytest.approx(20 * leg * 100 / 3, rel=0.07)


@pytest.mark.parametrize("alpha", [0, 0.8])
def test_gauss_markov_has_its_mean_its_spread_and_its_memory(alpha):
    move = moves(walk(8, side=1e6, model="gauss_markov", alpha=alpha, speed_sigma=0.15, heading_sigma=20))
    speed, turn = abs(move), np.angle(move[1:] * move[:-1].conj(), deg=True)
    assert (speed.mean(), speed.std()) == pytest.approx((5, 1.5), rel=0.03)
    for lag in (1, 3):
        assert np.corrcoef(speed[lag:].ravel(), speed[:-lag].ravel())[0, 1] == pytest.approx(
            alpha**lag, abs=0.04
        )
    assert turn.std() == pytest.approx(20 * math.sqrt(2 - 2 * alpha), rel=0.03)


@pytest.mark.parametrize("terrain", [None, {"shape": "o", "walls": [[10, 10, 25, 90], [50, 0, 50, 20]]}])
@pytest.mark.parametrize("model", ["random_walk", "gauss_markov"])
def test_bouncing_keeps_the_density_uniform(model, terrain):
    path = walk(70, 5000, 100, terrain, model=model, max_speed=25)
    counts = np.histogram2d(*path[30:].reshape(-1, 2).T, 10, [(0, 100)] * 2)[0]
    counts = counts[counts > 0]
    assert len(counts) == (84 if terrain else 100) and counts.std() / counts.mean() < 0.07


def plain_random_direction(steps, side=100):
    """One device's distances to the border."""
    rng, place, angle = random.Random(0), [50.0, 50.0], 1.0
    for _ in range(steps):
        unit, speed = (math.cos(angle), math.sin(angle)), rng.uniform(0, 10)
        room, axis = min((((side if unit[k] > 0 else 0) - place[k]) / unit[k], k) for k in (0, 1))
        place = [place[k] + min(speed, room) * unit[k] for k in (0, 1)]
        if room <= speed:
            angle = axis * math.pi / 2 + (math.pi if unit[axis] > 0 else 0) + rng.uniform(-0.5, 0.5) * math.pi
        yield min(*place, side - place[0], side - place[1])


def test_random_direction_has_the_density_of_a_plain_loop():
    path, bins = walk(150, 1000, 100, model="random_direction")[70:], [-1, 1e-3, 5, 10, 20, 30, 50]
    ours = np.histogram(np.minimum(path, 100 - path).min(axis=2), bins)[0] / 80_000
    assert ours == pytest.approx(np.histogram([*plain_random_direction(80_000)], bins)[0] / 80_000, abs=0.012)


def test_random_direction_pauses_at_the_border():
    path = walk(60, 50, 100, model="random_direction", min_speed=10, pause=3)
    standing = "-".join("".join(".s"[int(move == 0)] for move in node) for node in moves(path).T)
    assert ".sss." in standing and ".ss." not in standing and "ssss" not in standing


def test_manhattan_is_uniform_over_its_streets():
    path = walk(120, model="manhattan", block=100, max_speed=30)[60:]
    on_street = np.isclose(path % 100, 50)
    assert on_street.any(axis=2).all() and 50 - 1e-6 < path.min() < path.max() < 450 + 1e-6
    counts = np.unique(
        np.rint(np.where(on_street, path / 50, 2 * np.rint(path / 100))) @ [1, 10], return_counts=True
    )[1]
    assert len(counts) == 40 and counts.std() / counts.mean() < 0.07


def test_manhattan_turns_by_its_chances():
    move = moves(walk(12, side=100_000, model="manhattan", block=10, min_speed=10, turn=0.6))
    forward = np.isclose(abs(move), 10)  # else it has turned within the step
    assert forward.mean() == pytest.approx(0.4, abs=0.015)
    turned = np.angle(move[1:] / move[:-1])[forward[:-1] & ~forward[1:]]
    assert (turned > 0).mean() == pytest.approx(0.5, abs=0.03)
