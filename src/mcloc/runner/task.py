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

from mcloc.base.errors import RunError
from mcloc.base.parameters import counters_of
from mcloc.base.tracebacks import UserTraceback, blaming
from mcloc.config.localizer_list import Entry
from mcloc.metrics.scoring import Scorer, Scoring
from mcloc.network.scenario import Scenario, Snapshot
from mcloc.observation.observation import search_seconds
from mcloc.storage.checkpoints import Checkpoint
from mcloc.toolkit.estimate import checked, per_node
from mcloc.toolkit.localizer import Localizer


class Failure(NamedTuple):
    """Why there is no checkpoint."""

    key: str
    run: int
    reason: str
    traceback: UserTraceback


class Remark(NamedTuple):
    """A warning on its way from a worker to the user."""

    text: str


Outcome = Checkpoint | Failure | Remark


@dataclass(frozen=True)
class Task:
    """`entries` are by key. Estimates go to files in `spool`, if the worker shares a disk."""

    scenario: Scenario
    entries: Mapping[str, Entry]
    seed: int
    run: int
    scoring: Scoring
    keeps_estimates: bool
    spool: Path | None

    def split(self) -> list["Task"]:
        """A task for each localizer."""
        return [replace(self, entries={key: entry}) for key, entry in self.entries.items()]

    def failed(self, reason: str, cause: BaseException | None = None) -> list[Failure]:
        return [Failure(key, self.run, reason, UserTraceback.of(cause)) for key in self.entries]

    def perform(self) -> list[Outcome]:
        remarks: list[Outcome] = []
        with ExitStack() as files:
            running = [_LocalizerRun(self, key, files) for key in self.entries]
            steps = self.scenario.play(self.seed, self.run, lambda text: remarks.append(Remark(text)))
            try:
                for snapshot in islice(steps, self.scoring.steps):
                    for one in running:
                        one.step(snapshot)
                    if all(one.failure for one in running):
                        break
            except RunError as error:
                return [*self.failed(str(error), error.__cause__)]
            return remarks + [one.outcome() for one in running]


class _LocalizerRun:
    """One localizer in a task. Whatever it raises ends it alone."""

    localizer: Localizer
    failure: Failure | None = None

    def __init__(self, task: Task, key: str, files: ExitStack) -> None:
        self.task, self.key, entry = task, key, task.entries[key]
        self.name, self.counters = entry.cls.__name__, list(counters_of(entry.cls))
        self.scorer = Scorer(task.scoring, task.scenario.actual, len(self.counters))
        self.estimates: IO[bytes] = io.BytesIO()
        if task.keeps_estimates and task.spool:
            self.estimates = files.enter_context(tempfile.NamedTemporaryFile(dir=task.spool, delete=False))  # noqa: SIM115
        with self._guarded(), blaming(self.name, "at the start"):
            self.localizer = entry.start(task.scenario.deployment, task.seed, task.run)

    def step(self, snapshot: Snapshot) -> None:
        if self.failure:
            return
        observation, truth = snapshot
        with self._guarded():
            with blaming(self.name, f"at step {observation.step}"):
                started = thread_time() - search_seconds(observation)
                returned = self.localizer.step(observation)
                seconds = thread_time() - search_seconds(observation) - started
                estimate = checked(returned, observation.nodes)
                if observation.asleep.any():
                    estimate = replace(estimate, messages=np.multiply(estimate.messages, ~observation.asleep))
                counts = [per_node(name, getattr(self.localizer, name), len(truth)) for name in self.counters]
            self.scorer.add(snapshot, estimate, seconds, counts)
            if self.task.keeps_estimates:
                self.estimates.write(np.column_stack([estimate.position, truth]).astype("<f8").tobytes())

    def outcome(self) -> Checkpoint | Failure:
        if self.failure:
            return self.failure
        file = self.estimates
        estimates = file.getvalue() if isinstance(file, io.BytesIO) else Path(file.name)
        return Checkpoint(self.key, self.task.run, self.scorer.scores(), estimates or None)

    @contextmanager
    def _guarded(self) -> Iterator[None]:
        try:
            yield
        except RunError as error:
            self.failure = Failure(self.key, self.task.run, str(error), UserTraceback.of(error.__cause__))
