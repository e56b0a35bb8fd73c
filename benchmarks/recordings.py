"""Every range-based localizer on real recordings: the table of docs/real-results.md, in Markdown.

FOLDER has a folder for each recording, with a config.yaml that scores it.
"""

import argparse
import warnings
from pathlib import Path

from common import RANGE_BASED, print_row

import mcloc

CMCL = {"name": "cmcl", "use_ranges": True}

if __name__ == "__main__":
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("folder", type=Path, metavar="FOLDER")
    parser.add_argument("--runs", type=int, default=4, help="of CMCL; they differ in its random draws")
    arguments = parser.parse_args()
    warnings.simplefilter("ignore", mcloc.InputWarning)
    print_row("recording", *RANGE_BASED, "cmcl", "over the better baseline", "in_ellipse", is_heading=True)
    for config in sorted(arguments.folder.glob("*/config.yaml")):
        others, cmcl = (
            mcloc.run(mcloc.Experiment.load(config, changes)).summary.set_index("localizer")
            for changes in (
                {"localizers": [*RANGE_BASED], "runs": 1},
                {"localizers": [CMCL], "runs": arguments.runs},
            )
        )
        ratio = cmcl.error_abs.item() / others.error_abs[["least-squares", "ekf"]].min()
        errors = (f"{error:#.3g}" for error in (*others.error_abs, *cmcl.error_abs))
        print_row(config.parent.name, *errors, f"{ratio:.2f}", f"{cmcl.in_ellipse.item():.2f}")
