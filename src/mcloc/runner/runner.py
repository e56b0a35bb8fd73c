"""Running a plan: find the runs that are missing, have workers do them, and store each as it comes."""

import math
import warnings
from collections.abc import Callable, Iterator
from contextlib import closing
from pathlib import Path
from types import ModuleType
from typing import Any

import numpy as np

from mcloc.base.errors import InputWarning
from mcloc.base.tracebacks import UserTraceback
from mcloc.config.localizer_list import Entry
from mcloc.config.plan import Plan
from mcloc.metrics.scores import Scores
from mcloc.metrics.scoring import Scoring
from mcloc.runner.fingerprint import Fingerprint, file_digest, installed_code
from mcloc.runner.side_by_side import most_runs
from mcloc.runner.task import Failure, Remark, Task
from mcloc.runner.workers import Processes, Workers, all_cores
from mcloc.storage.folder import ResultsFolder


class Runner:
    """A checkpoint's key is the fingerprint of one localizer at one point. Equal work is done once.

    Attributes:
        keys: by point and label.
        total, missing: how many checkpoints the plan has, and by key the runs that are not stored.
    """

    def __init__(self, plan: Plan, folder: ResultsFolder, keeps_estimates: bool) -> None:
        self.plan, self.folder, self.keeps_estimates = plan, folder, keeps_estimates
        self._code: dict[int, Fingerprint] = {}
        self._failures: dict[str, Failure] = {}
        self._warned_of: set[str] = set()
        self.keys = dict(self._fingerprints())
        runs: dict[str, int] = {}
        for (point, _), key in self.keys.items():
            runs[key] = max(runs.get(key, 0), plan.points[point].runs)
        self.total = sum(runs.values())
        self.missing = {
            key: set(range(count)) - folder.checkpoints.runs_done(key, keeps_estimates)
            for key, count in runs.items()
        }

    @property
    def left(self) -> int:
        """How many checkpoints are still to be made."""
        return sum(map(len, self.missing.values()))

    def run(self, jobs: int | None, scheduler: Any, advance: Callable[[], None]) -> None:
        """Make the missing checkpoints, and call `advance` after each."""
        if not self.left:
            return
        with closing(self._workers(jobs, scheduler)) as workers, self.plan.document.located():
            for outcome in workers.perform(self._tasks(workers)):
                if isinstance(outcome, Remark):
                    self._warn_once(outcome.text)
                    continue
                if isinstance(outcome, Failure):
                    self._failures.setdefault(outcome.key, outcome)
                else:
                    self.folder.checkpoints.add(outcome)
                advance()

    def scores(self) -> Scores:
        found = Scores(self.plan.grid)
        for (index, label), key in self.keys.items():
            point = self.plan.points[index]
            runs = self.folder.checkpoints.scores(key, point.runs, point.steps)
            if len(runs) == point.runs and key not in self._failures:
                found.add(index, label, runs)
        return found

    @property
    def tracebacks(self) -> list[UserTraceback]:
        return [failure.traceback for failure in self._failures.values()]

    def failures(self) -> list[str]:
        """A message for each localizer and point that failed."""
        messages = []
        for (point, label), key in self.keys.items():
            if failure := self._failures.get(key):
                at = "".join(f", {name} = {value}" for name, value in self.plan.points[point].swept.items())
                messages.append(f"{label} (run {failure.run}{at}): {failure.reason}")
        return messages

    def _warn_once(self, text: str) -> None:
        if (topic := text.partition(":")[0]) not in self._warned_of:
            self._warned_of.add(topic)
            warnings.warn(text, InputWarning, stacklevel=2)

    def _fingerprints(self) -> Iterator[tuple[tuple[int, str], str]]:
        for index, point in enumerate(self.plan.points):
            scenario, outliers = point.scenario, point.metrics.outliers
            world = Fingerprint(
                (np.__version__, point.seed, point.steps, point.warmup, outliers),
                (scenario.identity, self._named_files(scenario.identity) if scenario.plugins else None),
                [self._code_digest(cls) for cls in scenario.plugins],
                [self._code_digest(metric.function) for metric in point.custom_metrics.values()],
            )
            for entry in point.entries:
                own = (self._code_digest(entry.cls), entry.parameters, self._named_files(entry.parameters))
                yield (index, entry.label), Fingerprint(world.digest, own).digest

    def _code_digest(self, code: Any) -> str:
        """Of a class or a function that the plan holds."""
        if id(code) not in self._code:
            self._code[id(code)] = Fingerprint(code, installed_code(code))
        return self._code[id(code)].digest

    def _named_files(self, parameters: Any) -> Any:
        """A plug-in's parameter may name a file, such as a model's weights. Its content counts too."""
        if isinstance(parameters, dict | list | tuple):
            values = parameters.values() if isinstance(parameters, dict) else parameters
            return [self._named_files(value) for value in values]
        if isinstance(parameters, str | Path):
            return [file_digest(folder / parameters) for folder in (Path(), self.plan.document.folder)]
        return None

    def _workers(self, jobs: int | None, scheduler: Any) -> Workers:
        modules: dict[str, ModuleType] = {}
        for fingerprint in self._code.values():
            modules |= fingerprint.modules
        if scheduler is not None:
            from mcloc.runner.cluster import Cluster

            return Cluster(scheduler, list(modules.values()))
        size = min(jobs or all_cores(), self.left)
        return Processes(size, list(modules.values())) if size > 1 else Workers()

    def _tasks(self, workers: Workers) -> Iterator[Task]:
        """Localizers share a task, and so the cost of its network, unless workers would stand idle."""
        share = sum(point.runs for point in self.plan.points) / workers.size  # of runs, for each worker
        spool = self.folder.scratch if workers.shares_disk else None
        for index, point in enumerate(self.plan.points):
            scoring = Scoring(point.steps, point.warmup, point.metrics.outliers, point.custom_metrics)
            by_size: dict[int, dict[str, Entry]] = {}
            for entry in point.entries:
                size = min(most_runs(entry, point.scenario, point.steps), math.ceil(share))
                by_size.setdefault(size, {})[self.keys[index, entry.label]] = entry
            for size, entries in sorted(by_size.items()):
                for runs, wanted in self._missing_in(entries, point.runs, size):
                    task = Task(
                        point.scenario, wanted, point.seed, runs, scoring, self.keeps_estimates, spool
                    )
                    yield from task.split() if share < 1 else [task]

    def _missing_in(
        self, entries: dict[str, Entry], runs: int, size: int
    ) -> Iterator[tuple[tuple[int, ...], dict[str, Entry]]]:
        """Take the missing runs in even groups of at most this size, each with the entries that lack it."""
        for group in np.array_split(np.arange(runs), math.ceil(runs / size)):
            lacking: dict[tuple[int, ...], dict[str, Entry]] = {}
            for key, entry in entries.items():
                if key not in self._failures and (some := self.missing[key].intersection(group.tolist())):
                    self.missing[key] -= some
                    lacking.setdefault(tuple(sorted(some)), {})[key] = entry
            yield from lacking.items()
