"""What the benchmarks share: the Hu-Evans scenario, and timing a whole process (on Linux or macOS)."""

import json
import math
import os
import subprocess
import sys
import tempfile
import time
from pathlib import Path
from typing import Any, NamedTuple

import pandas as pd

RANGE_BASED = ("rmcl", "rmmcb", "rmcb", "tsmcl-bpso", "least-squares", "ekf")


class Cost(NamedTuple):
    seconds: float
    megabytes: float
    output: str


def hu_evans(localizer: dict[str, Any], speed: float = 10, nodes: int = 318) -> dict[str, Any]:
    """The scenario's densities, for any number of nodes. Ranges are measured where they are needed."""
    scale = nodes / 318
    network = {"area": [500 * math.sqrt(scale)] * 2, "nodes": nodes, "anchors": round(32 * scale)}
    network |= {"radio": {"range": 50}, "mobility": {"max_speed": speed}}
    if localizer["name"] in RANGE_BASED or localizer.get("use_ranges"):
        network["ranging"] = {"model": "proportional", "noise": 0.05}
    return {"steps": 100, "warmup": 50, "network": network, "localizers": [localizer]}


def timed(*command: object) -> Cost:
    """The wall time and the peak memory of a process."""
    started = time.perf_counter()
    with subprocess.Popen(
        list(map(str, command)), stdout=subprocess.PIPE, stderr=subprocess.STDOUT, text=True
    ) as process:
        output = process.stdout.read()
        _, status, usage = os.wait4(process.pid, 0)
    if status:
        sys.exit(output)
    megabytes = usage.ru_maxrss / (2**20 if sys.platform == "darwin" else 2**10)
    return Cost(time.perf_counter() - started, megabytes, output)


def timed_mcloc(config: dict[str, Any], jobs: int = 1) -> tuple[Cost, float]:
    """The cost of the whole process `mcloc run --no-plot`, and the first error in its summary."""
    with tempfile.TemporaryDirectory() as folder:
        file, out = Path(folder, "config.yaml"), Path(folder, "out")
        file.write_text(json.dumps(config))
        cost = timed(sys.executable, "-m", "mcloc", "run", file, "--jobs", jobs, "--no-plot", "--out", out)
        return cost, pd.read_csv(out / "summary.csv").error[0]


def print_row(*cells: object, is_heading: bool = False) -> None:
    """A row of a Markdown table."""
    print("|", " | ".join(map(str, cells)), "|", flush=True)
    if is_heading:
        print("|---" * len(cells) + "|")
