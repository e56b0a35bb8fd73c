"""What each harsher network costs: MCL's time per step, network included, over the plain network's.

usage: python benchmarks/harsh.py [NODES ...]
"""

import math
import sys
import time
from pathlib import Path

import yaml
from common import hu_evans, print_row

import mcloc

STRESS = yaml.safe_load((Path(__file__).parents[1] / "configs" / "stress.yaml").read_text(encoding="utf-8"))
WALLS = STRESS["sweep"]["cases"]["walls"]["network.terrain.walls"]


def cases(scale: float) -> dict[str, dict]:
    """Changes of the `network`. The 20 walls grow with the area, whose sides are `scale` times the usual."""
    shadowed = {"radio": {"range": 50, "shadowing": {}}}
    return {
        "plain": {},
        "shadowing": shadowed,
        "shadowing, with RSSI": shadowed | {"ranging": {"model": "rssi"}},
        "additive ranging, out of sight": {"ranging": {"model": "additive", "nlos": {}}},
        "C shape": {"terrain": {"shape": "c"}, "area": [500 * scale / math.sqrt(0.72)] * 2},
        "20 walls": {"terrain": {"walls": [[scale * value for value in wall] for wall in WALLS]}},
        **{
            name: {"mobility": {"model": name}}
            for name in ("gauss_markov", "random_walk", "random_direction", "manhattan")
        },
        "anchor error": {"faults": {"anchor_error": "0.1r"}},
        "bogus anchors": {"faults": {"bogus_anchors": 0.1}},
        "wormholes": {"faults": {"wormholes": round(scale**2)}},
        "asleep": {"faults": {"asleep": 0.3}},
        "told 0.8 of the range": {"told": {"range": "0.8r"}},
        "odometry": {"odometry": {}},
    }


def microseconds(nodes: int, changes: dict) -> float:
    """Of processor time, per node and step."""
    steps, runs = (50, 3) if nodes < 5000 else (5, 1)
    config = hu_evans({"name": "mcl"}, nodes=nodes) | {"runs": runs, "steps": steps, "warmup": 0}
    config["network"] |= changes
    started = time.thread_time()
    mcloc.run(config, jobs=1)
    return (time.thread_time() - started) * 1e6 / (nodes * steps * runs)


if __name__ == "__main__":
    sizes = [int(size) for size in sys.argv[1:]] or [318, 10_000, 100_000]
    microseconds(318, {})  # takes the imports off the clock
    print_row("network", *(f"{size:,} nodes: µs, ratio" for size in sizes), is_heading=True)
    plain: list[float] = []
    for name in cases(1):
        times = [microseconds(size, cases(math.sqrt(size / 318))[name]) for size in sizes]
        plain = plain or times
        print_row(name, *(f"{one:.0f}, {one / base:.2f}" for one, base in zip(times, plain, strict=True)))
