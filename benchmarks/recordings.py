"""Every range-based localizer on real recordings: the table of docs/real-results.md, in Markdown.

FOLDER has a folder for each recording, with a config.yaml that scores it.
"""

import argparse
import warnings
from pathlib import Path

from common import RANGE_BASED, print_row

import mcloc

LOCALIZERS = [*RANGE_BASED, {"name": "cmcl", "use_ranges": True}]

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--runs", type=int, default=2, help="they differ in the localizers' random draws")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mcloc.InputWarning)
    print_row("recording", *RANGE_BASED, "cmcl", is_heading=True)
    for config in sorted(arguments.folder.glob("*/config.yaml")):
        experiment = mcloc.Experiment.load(config, {"localizers": LOCALIZERS, "runs": arguments.runs})
        print_row(config.parent.name, *(f"{error:.3g}" for error in mcloc.run(experiment).summary.error_abs))
