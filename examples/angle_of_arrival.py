"""Add a sensor, and a localizer that uses it. A config names the sensor as

network:
  effects: [{model: "angle_of_arrival.py:AngleOfArrival", noise: 5}]
"""

import numpy as np

import mcloc


class AngleOfArrival(mcloc.Effect):
    """Each receiver measures the direction of each sender, against the x axis."""

    noise: float = mcloc.parameter(10.0, "the standard deviation, in degrees", ge=0)

    def apply(self, observation, positions, rng):
        links = observation.links
        dx, dy = (positions[links.sender] - positions[links.receiver]).T
        angle = np.arctan2(dy, dx) + np.radians(self.noise) * rng.standard_normal(len(links))
        return observation.replace(links=links.replace(data={"angle": angle}))


class Bearings(mcloc.MCB):
    """Samples weigh more if the anchors lie in the measured directions from them."""

    width: float = mcloc.parameter(15.0, "the angular error that it expects, in degrees", gt=0)

    def weigh(self, samples, node, observation):
        heard = observation.one_hop_anchors
        anchors = heard.table(observation.anchors[heard.sender])[node]  # (k, slots, 2), padded with NaN
        dx, dy = np.moveaxis(anchors - samples[:, None], 2, 0)
        error = np.arctan2(dy, dx) - heard.table(heard.data["angle"])[node]
        return np.exp(np.nansum(np.cos(error) - 1, axis=1) / np.radians(self.width) ** 2)  # von Mises


if __name__ == "__main__":
    network = {"area": [300, 300], "nodes": 110, "anchors": 12, "radio": {"range": 50}}
    config = {
        "runs": 3,
        "steps": 30,
        "warmup": 15,
        "network": network | {"effects": [{"model": AngleOfArrival}]},
        "localizers": ["mcb", Bearings],
        "sweep": {"network.effects.0.noise": [5, 45]},
    }
    print(mcloc.run(config))
