"""Time per node and step, and peak memory, as the network grows at constant density.

usage: python benchmarks/scaling.py [LOCALIZER ...]
"""

import json
import sys

import numpy as np
from common import hu_evans, print_row, timed

from mcloc.localizers import LOCALIZERS

STEPS, SIZES = 6, (1_000, 10_000, 100_000, 1_000_000)
HOW_MANY_SIZES = {"mcl": 4, "mcb": 4, "cmcl": 3}
FLOODING = {"amorphous": {"max_hops": 5}, "dv-hop": {"max_hops": 5}}
# Imports and set-up would flatter the large sizes, so a first, tiny run takes them off the clock.
TIMER = """
import json, sys, time, mcloc
first, config = json.loads(sys.argv[1])
mcloc.run(first, jobs=1)
started = time.perf_counter()
mcloc.run(config, jobs=1)
print(time.perf_counter() - started)
"""


def measure(name: str, nodes: int, largest: int) -> tuple[float, float]:
    """Microseconds per node and step, with the network and the metrics, and megabytes."""
    localizer = {"name": name, **FLOODING.get(name, {})}
    runs = max(max(largest // 10, 10_000) // nodes, 1)  # a small size needs many, to be timed well
    first = hu_evans(localizer) | {"runs": 1, "steps": 2, "warmup": 0}
    config = hu_evans(localizer, nodes=nodes) | {"runs": runs, "steps": STEPS, "warmup": 0}
    cost = timed(sys.executable, "-c", TIMER, json.dumps([first, config]))
    return float(cost.output) * 1e6 / (nodes * runs * STEPS), cost.megabytes


if __name__ == "__main__":
    headings = (f"µs at {size:,}" for size in SIZES)
    print_row("localizer", *headings, "largest over smallest", "peak MB at the largest", is_heading=True)
    for name in sys.argv[1:] or LOCALIZERS.built_in:
        *smaller, largest = SIZES[: HOW_MANY_SIZES.get(name, 2)]
        # The smaller sizes run before and after the largest, so that a drift in the machine's speed cancels.
        seen = np.array([measure(name, nodes, largest) for nodes in (*smaller, largest, *smaller[::-1])])
        times, memory = (seen + seen[::-1])[: len(smaller) + 1].T / 2
        cells = [f"{time:.1f}" for time in times] + [""] * (len(SIZES) - len(times))
        print_row(name, *cells, f"{times[-1] / times[0]:.2f}", f"{memory[-1]:.0f}")
