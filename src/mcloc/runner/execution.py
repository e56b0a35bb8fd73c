"""From a plan to its results, in a folder or in memory."""

import shutil
import tempfile
import weakref
from collections.abc import Iterator
from contextlib import contextmanager
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcloc.base.errors import InputError, brief
from mcloc.config.plan import Plan
from mcloc.runner import collect
from mcloc.runner.progress import progress_of
from mcloc.runner.runner import Runner
from mcloc.storage.folder import Mode, ResultsFolder
from mcloc.storage.manifest import ESTIMATES
from mcloc.storage.stored_results import FIXED_NAMES, StoredResults


@dataclass(frozen=True, kw_only=True)
class Execution:
    """How a plan is run. None of this changes a result. See `mcloc.run`."""

    jobs: int | None = None
    scheduler: Any = None
    resume: bool = False
    overwrite: bool = False
    estimates: bool = False
    progress: bool = False

    def __post_init__(self) -> None:
        if self.resume and self.overwrite:
            raise InputError("--resume keeps earlier results and --overwrite removes them; choose one")
        if self.jobs is not None and not (hasattr(self.jobs, "__index__") and self.jobs >= 1):
            raise InputError(f"jobs should be 1 or more, not {brief(self.jobs)}; leave it out for all cores")
        if self.overwrite and self.scheduler is not None:  # a wrong address must not cost the old results
            from mcloc.runner.cluster import Cluster

            Cluster(self.scheduler, []).close()

    @property
    def mode(self) -> Mode:
        return "resume" if self.resume else "overwrite" if self.overwrite else "new"

    @contextmanager
    def into(self, path: Path, plan: Plan) -> Iterator[tuple[StoredResults, ResultsFolder]]:
        """Run a plan and write its tables. The block may add files to the folder, which is still locked."""
        with ResultsFolder.open(path, self.mode) as folder:
            folder.check_free(*FIXED_NAMES)
            stored = self._measure(plan, folder)
            stored.write_tables(folder)
            stored.write_manifest(folder)  # the results are whole, whatever happens in the block
            yield stored, folder
            stored.write_manifest(folder)

    def in_memory(self, plan: Plan) -> StoredResults:
        """Run a plan, and leave no file behind. Estimates wait on disk while the results live."""
        path = Path(tempfile.mkdtemp(prefix="mcloc-"))
        try:
            with ResultsFolder.open(path, "new") as folder:
                stored = self._measure(plan, folder)
        except BaseException:
            shutil.rmtree(path, ignore_errors=True)
            raise
        weakref.finalize(stored, shutil.rmtree, path, ignore_errors=True)
        return stored

    def _measure(self, plan: Plan, folder: ResultsFolder) -> StoredResults:
        runner = Runner(
            plan, folder, self.estimates or plan.is_recording or ESTIMATES in folder.checkpoints.files
        )
        with progress_of(plan.name, runner.total - runner.left, runner.total, self.progress) as advance:
            runner.run(self.jobs, self.scheduler, advance)
        stored = collect.collected(runner)
        folder.remove_files(but=[ESTIMATES])
        if runner.keeps_estimates:
            folder.write(ESTIMATES, collect.estimates_csv(runner, stored))
        return stored
