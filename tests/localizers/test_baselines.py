"""Least squares and the EKF, against scipy's optimiser and a textbook filter."""

import numpy as np
import pytest
from recordings import DATA, needs_data
from scipy.optimize import least_squares

import mcloc

ANCHORS = np.array([(5.0, 5), (95, 10), (90, 90), (10, 95), (50, 0)])


def heard(ranges, step=0, **told):
    told = {"ranging": "additive", "range_sigma": 0.5} | told
    deployment = mcloc.Deployment(nodes=1, area=(100, 100), range=1000, max_speed=4, **told)
    links = mcloc.Links.of(6, [0] * len(ranges), 1 + np.arange(len(ranges)), ranges)
    return mcloc.Observation(deployment, ANCHORS, links, step)


def distances(position):
    return np.hypot(*(ANCHORS - position).T)


@pytest.mark.parametrize("seed", range(5))
def test_least_squares_finds_the_minimum_of_hubers_cost(seed):
    rng = np.random.default_rng(seed)
    truth = rng.uniform(20, 80, 2)
    ranges = rng.normal(distances(truth), 0.5) + np.eye(5)[seed] * 15
    best = least_squares(lambda at: (distances(at) - ranges) / 0.5, truth, loss="huber", f_scale=1.345).x
    assert mcloc.make_localizer("least-squares").step(heard(ranges)).position[0] == pytest.approx(
        best, abs=0.05
    )


def test_rssi_ranges_are_fitted_by_their_logarithms():
    ranges = distances((30, 40)) * [1.3, 0.8, 1.2, 0.9, 1.1]
    best = least_squares(lambda at: np.log((distances(at) + 1) / (ranges + 1)), (30, 40)).x
    told = mcloc.Deployment(nodes=1, area=(100, 100), range=100, max_speed=4, ranging="rssi", range_noise=0.3)
    estimate = mcloc.make_localizer("least-squares").step(
        mcloc.Observation(told, ANCHORS, heard(ranges).links)
    )
    assert estimate.position[0] == pytest.approx(best, abs=0.7)


def test_with_one_iteration_the_ekf_is_the_textbooks():
    rng, ekf = np.random.default_rng(0), mcloc.make_localizer("ekf", iterations=1)
    ekf.step(heard(distances((20, 30))))
    state, covariance = ekf.state[0].copy(), ekf.covariance[0].copy()
    move = np.array([[1, 0, 1, 0], [0, 1, 0, 1], [0, 0, 1, 0], [0, 0, 0, 1]])
    noise = 0.8**2 * np.array([[2, 0, 3, 0], [0, 2, 0, 3], [3, 0, 6, 0], [0, 3, 0, 6]]) / 6
    for step in range(1, 20):
        ranges = distances((20 + 0.3 * step, 30)) + rng.uniform(-0.15, 0.15, 5)
        state, covariance = move @ state, move @ covariance @ move.T + noise
        slope = np.hstack([(state[:2] - ANCHORS) / distances(state[:2])[:, None], np.zeros((5, 2))])
        gain = covariance @ slope.T @ np.linalg.inv(slope @ covariance @ slope.T + 0.25 * np.eye(5))
        state, covariance = (
            state + gain @ (ranges - distances(state[:2])),
            covariance - gain @ slope @ covariance,
        )
        estimate = ekf.step(heard(ranges, step))
        assert estimate.position[0] == pytest.approx(state[:2], abs=0.005)
        assert estimate.covariance[0] == pytest.approx(covariance[:2, :2], abs=0.002)


def test_the_gate_takes_a_wild_range_and_a_restart_follows_a_jump():
    ekf = mcloc.make_localizer("ekf")
    for step in range(5):
        position = ekf.step(heard(distances((20, 30)) + np.eye(5)[0] * 30 * (step == 4), step)).position[0]
    assert position == pytest.approx([20, 30], abs=0.01)
    assert ekf.step(heard(distances((80, 70)), 5)).position[0] == pytest.approx([80, 70], abs=0.01)


@pytest.mark.parametrize("name", ["least-squares", "ekf"])
def test_their_ellipses_hold_the_truth_where_the_noise_is_as_told(name):
    network = {"area": [100, 100], "nodes": 100, "anchors": 12, "radio": {"range": 150}}
    network |= {
        "mobility": {"model": "gauss_markov", "max_speed": 2},
        "ranging": {"model": "additive", "noise": 1},
    }
    summary = mcloc.run({"runs": 1, "steps": 30, "network": network, "localizers": [name]}, jobs=1).summary
    assert summary.in_ellipse[0] == pytest.approx(0.95, abs=0.04)


@needs_data
@pytest.mark.parametrize(
    ("name", "plain"), [("plaza", 0.665), ("kolakowski", 1.54), ("hanyang-los-b3", 0.351)]
)
def test_on_real_recordings_they_match_the_plain_versions_that_came_with_the_data(name, plain):
    changes = {"localizers": ["least-squares", "ekf"]}
    results = mcloc.run(mcloc.Experiment.load(DATA / "ranging" / name / "config.yaml", changes), jobs=1)
    assert results.summary.error_abs.min() < 1.1 * plain
