"""MCL whose samples carry a heading, so that they keep going the way that has fitted so far.

Run it, or: mcloc run quick --add heading.py:Heading
"""

import numpy as np

import mcloc


class Heading(mcloc.MCL):
    """A sample is x, y and a heading. It mostly keeps that heading, and sometimes turns."""

    veer: float = mcloc.parameter(0.2, "the heading's standard deviation in a step, in radians", ge=0)
    turn: float = mcloc.parameter(0.1, "the chance of a new heading in a step", ge=0, le=1)

    def initialize(self, samples, node, observation):
        return np.column_stack([samples, self.rng.uniform(-np.pi, np.pi, len(samples))])

    def predict(self, samples, node, observation):
        (x, y, heading), k = samples.T, len(samples)
        heading = heading + self.rng.normal(0, self.veer, k)
        heading = np.where(self.rng.random(k) < self.turn, self.rng.uniform(-np.pi, np.pi, k), heading)
        stride = self.rng.uniform(0, observation.deployment.max_speed, k)
        return np.column_stack([x + stride * np.cos(heading), y + stride * np.sin(heading), heading])


if __name__ == "__main__":
    mcloc.testing.check_localizer(Heading)
    print(mcloc.run(mcloc.Experiment.load("watch", {"localizers": ["mcl", Heading]})))
