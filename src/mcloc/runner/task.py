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

from mcloc.base.errors import ConfigError, RunError
from mcloc.base.plugins import described
from mcloc.config.localizer_list import Entry
from mcloc.metrics.definitions import ERROR_BINS, SUMS
from mcloc.metrics.scoring import score
from mcloc.network.scenario import Scenario, Snapshot
from mcloc.observation.observation import search_seconds
from mcloc.storage.checkpoints import Checkpoint
from mcloc.toolkit.estimate import checked
from mcloc.toolkit.localizer import Localizer


class Failure(NamedTuple):
    """Why there is no checkpoint."""

    key: str
    run: int
    reason: str


@dataclass(frozen=True)
class Task:
    """`entries` are by key. Estimates go to files in `spool`, if the worker shares a disk."""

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
        return [replace(self, entries={key: entry}) for key, entry in self.entries.items()]

    def failed(self, reason: str) -> list[Failure]:
        return [Failure(key, self.run, reason) for key in self.entries]

    def perform(self) -> list[Checkpoint | Failure]:
        with ExitStack() as files:
            running = [_LocalizerRun(self, key, files) for key in self.entries]
            try:
                for snapshot in islice(self.scenario.play(self.seed, self.run), self.steps):
                    for one in running:
                        one.step(snapshot)
                    if all(one.failure for one in running):
                        break
            except RunError as error:
                return [*self.failed(str(error))]
            return [one.outcome() for one in running]


class _LocalizerRun:
    """One localizer in a task. Whatever it raises ends it alone."""

    localizer: Localizer

    def __init__(self, task: Task, key: str, files: ExitStack) -> None:
        self.task, self.key, self.failure = task, key, ""
        self.sums = np.zeros((task.steps, len(SUMS)))
        self.histogram = np.zeros(len(ERROR_BINS) + 1, np.int64)
        self.estimates: IO[bytes] = io.BytesIO()
        if task.keeps_estimates and task.spool:
            self.estimates = files.enter_context(tempfile.NamedTemporaryFile(dir=task.spool, delete=False))  # noqa: SIM115
        with self._guarded("at the start"):
            self.localizer = task.entries[key].start(task.scenario.deployment, task.seed, task.run)

    def step(self, snapshot: Snapshot) -> None:
        observation, truth = snapshot
        step, deployment = observation.step, self.task.scenario.deployment
        if not self.failure:
            with self._guarded(f"at step {step}"):
                started = thread_time() - search_seconds(observation)
                returned = self.localizer.step(observation)
                seconds = thread_time() - search_seconds(observation) - started
                estimate = checked(returned, deployment.nodes)
        if self.failure:
            return
        self.sums[step], errors = score(estimate, truth, deployment, seconds, self.task.outliers)
        if step >= self.task.warmup:
            self.histogram += np.bincount(np.searchsorted(ERROR_BINS, errors), minlength=len(self.histogram))
        if self.task.keeps_estimates:
            self.estimates.write(np.column_stack([estimate.position, truth]).astype("<f8").tobytes())

    def outcome(self) -> Checkpoint | Failure:
        if self.failure:
            return Failure(self.key, self.task.run, self.failure)
        file = self.estimates
        estimates = file.getvalue() if isinstance(file, io.BytesIO) else Path(file.name)
        return Checkpoint(self.key, self.task.run, self.sums, self.histogram, estimates or None)

    @contextmanager
    def _guarded(self, when: str) -> Iterator[None]:
        try:
            yield
        except ConfigError:  # a limit of ours: the config is at fault
            raise
        except (Exception, SystemExit) as error:
            self.failure = f"{self.task.entries[self.key].cls.__name__} failed {when}: {described(error)}"
