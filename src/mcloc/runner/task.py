"""The unit of work: one run of one network, watched by some localizers."""

import io
import tempfile
from collections.abc import Iterator, Mapping
from contextlib import ExitStack, contextmanager
from dataclasses import dataclass, replace
from itertools import islice
from pathlib import Path
from time import thread_time
from typing import IO, NamedTuple

import numpy as np

from mcloc.base.arrays import Floats, Ints
from mcloc.base.errors import ConfigError, RunError
from mcloc.base.plugins import described
from mcloc.config.localizer_list import Entry
from mcloc.metrics.definitions import ERROR_BINS, SUMS, score
from mcloc.network.scenario import Scenario, Snapshot
from mcloc.toolkit.estimate import checked
from mcloc.toolkit.localizer import Localizer


class Piece(NamedTuple):
    """What one localizer measured in one run. `series` is the fingerprint of all but the run's number.

    `estimates` is float64 (steps, nodes, 4): x, y, true x and true y; in a file, or else as bytes.
    """

    series: str
    run: int
    sums: Floats
    histogram: Ints
    estimates: Path | bytes | None


class Failure(NamedTuple):
    """Why there is no piece."""

    series: str
    run: int
    reason: str


@dataclass(frozen=True)
class Task:
    """`entries` are by series. Estimates go to files in `spool`, if the worker shares a disk."""

    scenario: Scenario
    entries: Mapping[str, Entry]
    seed: int
    run: int
    steps: int
    warmup: int
    outliers: str
    keeps_estimates: bool
    spool: Path | None

    def split(self) -> list["Task"]:
        """A task for each localizer."""
        return [replace(self, entries={series: entry}) for series, entry in self.entries.items()]

    def failed(self, reason: str) -> list[Failure]:
        return [Failure(series, self.run, reason) for series in self.entries]

    def perform(self) -> list[Piece | Failure]:
        with ExitStack() as files:
            trials = [_Trial(self, series, files) for series in self.entries]
            try:
                for snapshot in islice(self.scenario.play(self.seed, self.run), self.steps):
                    for trial in trials:
                        trial.step(snapshot)
                    if all(trial.failure for trial in trials):
                        break
            except RunError as error:
                return [*self.failed(str(error))]
            return [trial.outcome() for trial in trials]


class _Trial:
    """One localizer in a task. Whatever it raises ends it alone."""

    localizer: Localizer

    def __init__(self, task: Task, series: str, files: ExitStack) -> None:
        self.task, self.series, self.failure = task, series, ""
        self.sums = np.zeros((task.steps, len(SUMS)))
        self.histogram = np.zeros(len(ERROR_BINS) + 1, np.int64)
        self.estimates: IO[bytes] = io.BytesIO()
        if task.keeps_estimates and task.spool:
            self.estimates = files.enter_context(tempfile.NamedTemporaryFile(dir=task.spool, delete=False))  # noqa: SIM115
        with self._guarded("at the start"):
            self.localizer = task.entries[series].start(task.scenario.deployment, task.seed, task.run)

    def step(self, snapshot: Snapshot) -> None:
        observation, truth = snapshot
        step, deployment = observation.step, self.task.scenario.deployment
        if not self.failure:
            with self._guarded(f"at step {step}"):
                started = thread_time() - observation._radio_seconds
                returned = self.localizer.step(observation)
                seconds = thread_time() - observation._radio_seconds - started
                estimate = checked(returned, deployment.nodes)
        if self.failure:
            return
        self.sums[step], errors = score(estimate, truth, deployment, seconds, self.task.outliers)
        if step >= self.task.warmup:
            self.histogram += np.bincount(np.searchsorted(ERROR_BINS, errors), minlength=len(self.histogram))
        if self.task.keeps_estimates:
            self.estimates.write(np.column_stack([estimate.position, truth]).astype("<f8").tobytes())

    def outcome(self) -> Piece | Failure:
        if self.failure:
            return Failure(self.series, self.task.run, self.failure)
        file = self.estimates
        estimates = file.getvalue() if isinstance(file, io.BytesIO) else Path(file.name)
        return Piece(self.series, self.task.run, self.sums, self.histogram, estimates or None)

    @contextmanager
    def _guarded(self, when: str) -> Iterator[None]:
        try:
            yield
        except ConfigError:  # a limit of ours: the config is at fault
            raise
        except (Exception, SystemExit) as error:
            self.failure = f"{self.task.entries[self.series].cls.__name__} failed {when}: {described(error)}"
