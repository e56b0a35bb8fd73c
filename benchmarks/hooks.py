"""What the hooks cost: a subclass whose hooks only call super(), against its parent, on the same networks.

usage: python benchmarks/hooks.py [RUNS]
"""

import sys

from common import hu_evans, print_row

import mcloc

CASES = {
    "disc": {},
    "speed 1r": {"network.mobility.max_speed": "1r"},
    "irregularity 0.3": {"network.radio.irregularity": 0.3},
    "loss 0.2": {"network.radio.loss": 0.2},
}


class PassedOn:
    def initialize(self, samples, node, observation):
        return super().initialize(samples, node, observation)

    def predict(self, samples, node, observation):
        return super().predict(samples, node, observation)

    def accept(self, samples, node, observation):
        return super().accept(samples, node, observation)

    def weigh(self, samples, node, observation):
        return super().weigh(samples, node, observation)


class SameMCL(PassedOn, mcloc.MCL):
    pass


class SameMCB(PassedOn, mcloc.MCB):
    pass


def alone(parent: type) -> type:
    """A subclass with no hook has the fast path, but steps one run at a time. Its name gives the stream."""
    return type(parent.__name__, (parent,), {})


if __name__ == "__main__":
    config = hu_evans({"name": "mcl"}) | {
        "localizers": [alone(mcloc.MCL), SameMCL, alone(mcloc.MCB), SameMCB]
    }
    config |= {"runs": int(sys.argv[1]) if len(sys.argv) > 1 else 10, "sweep": {"cases": CASES}}
    summary = mcloc.run(config).summary.set_index(["case", "localizer"])[["error", "draws", "seconds"]]
    print_row("parent", "network", "error", "draws", "time in `step`", is_heading=True)
    for parent, child in (("mcl", "SameMCL"), ("mcb", "SameMCB")):
        for case in CASES:
            ratios = summary.loc[case, child] / summary.loc[case, parent.upper()]
            print_row(parent, case, f"{ratios.error:.3f}", f"{ratios.draws:.2f}", f"{ratios.seconds:.2f}")
