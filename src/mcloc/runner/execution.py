"""From a plan to a full results folder. `mcloc.run` and the commands both come through here."""

import shutil
import tempfile
import weakref
from dataclasses import dataclass
from pathlib import Path
from typing import Any

from mcloc.base.errors import InputError, brief
from mcloc.config.plan import Plan
from mcloc.runner import collect
from mcloc.runner.progress import progress_of
from mcloc.runner.runner import Runner
from mcloc.storage.folder import Mode, ResultsFolder
from mcloc.storage.stored_results import ESTIMATES, Record


@dataclass(frozen=True, kw_only=True)
class Execution:
    """How a plan is run. None of this changes a result. See `mcloc.run`."""

    jobs: int | None = None
    scheduler: Any = None
    resume: bool = False
    overwrite: bool = False
    estimates: bool = False
    plot: bool = True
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

    def into(self, path: Path, plan: Plan) -> Record:
        """Run a plan, and write all its files."""
        from mcloc.report.contents import report_files

        with ResultsFolder.open(path, self.mode) as folder:
            folder.check_free(*collect.FIXED_NAMES)
            record = self._measure(plan, folder)
            collect.write_tables(record, folder)
            collect.write_manifest(record, folder)  # the results are whole, whatever happens to a plot
            for name, data in report_files(record, self.plot, _fit_figure(plan) if self.plot else {}):
                folder.write(name, data)
            collect.write_manifest(record, folder)
        return record

    def in_memory(self, plan: Plan) -> Record:
        """Run a plan, and leave no file behind. Estimates wait on disk while the record lives."""
        path = Path(tempfile.mkdtemp(prefix="mcloc-"))
        try:
            with ResultsFolder.open(path, "new") as folder:
                record = self._measure(plan, folder)
        except BaseException:
            shutil.rmtree(path, ignore_errors=True)
            raise
        weakref.finalize(record, shutil.rmtree, path, ignore_errors=True)
        return record

    def _measure(self, plan: Plan, folder: ResultsFolder) -> Record:
        runner = Runner(plan, folder, self.estimates or plan.is_recording or ESTIMATES in folder.store.files)
        with progress_of(plan.name, runner.total - runner.left, runner.total, self.progress) as advance:
            runner.run(self.jobs, self.scheduler, advance)
        record = collect.record_of(runner)
        folder.remove_files(but=[ESTIMATES])
        if runner.keeps_estimates:
            folder.write(ESTIMATES, collect.estimates_csv(runner, record))
        return record


def _fit_figure(plan: Plan) -> dict[str, Any]:
    if (fit := plan.points[0].scenario.fit) is None:
        return {}
    from mcloc.report.calibration_plot import calibration_figure

    return {"calibration": calibration_figure(fit)}
