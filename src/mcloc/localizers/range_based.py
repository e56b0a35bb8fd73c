"""MCB's loop for constraints from measured ranges, which noise can make contradict each other."""

import numpy as np

from mcloc.sampling.boxes import Boxes
from mcloc.sampling.proposals import InBoxes
from mcloc.sampling.rejection import Sampled
from mcloc.sampling.rings import Rings
from mcloc.toolkit.monte_carlo import MonteCarlo


class RangeBased(MonteCarlo):
    """A descendant of MCB that needs ranges. A subclass's `step` sets `rings`, and calls `renew_in`."""

    needs_ranges = True

    def renew_in(self, box: Boxes, max_speed: float, *looser: tuple[Boxes, Rings]) -> Sampled:
        """Renew the cloud as MCB does with `box` as its anchor box.

        A node that finds no sample starts afresh with each of the `looser` boxes and filters in turn.
        """
        found = self.renew(self.in_sample_boxes(max_speed, box), box)
        for wider, rings in looser:
            lost = np.flatnonzero(found.cloud.size == 0)
            if len(lost):
                fresh = self.sample(InBoxes(wider[lost]), rings[lost], self.samples)
                found.cloud[lost] = fresh.cloud
                found.draws[lost] += fresh.draws
        self.cloud = found.cloud.where(found.cloud.size > 0, self.cloud)
        return found
