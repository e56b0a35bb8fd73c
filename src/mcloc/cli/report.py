"""`mcloc report`"""

import os
from pathlib import Path

import click

from mcloc.base.errors import ConfigError, InputError
from mcloc.cli.saving import check_free, save
from mcloc.cli.terminal import printable


@click.command()
@click.argument("results", metavar="DIR", type=click.Path(path_type=Path))
@click.option("--metric", metavar="M", help="Draw just one plot, of this metric; by default `error`.")
@click.option(
    "--against", metavar="AXIS",
    help="Its x axis: a swept key (by default the first), `step`, another metric, or `distribution`.",
)  # fmt: skip
@click.option(
    "--format", "formats", multiple=True, type=click.Choice(["png", "pdf", "svg", "tex"]),
    help="May be repeated; by default png and pdf. tex is a table of the metric.",
)  # fmt: skip
@click.option(
    "--out", type=click.Path(path_type=Path), metavar="DIR", help="Write there, not to the results."
)
@click.option("--overwrite", is_flag=True, help="Replace files that exist in --out.")
def report(
    results: Path,
    metric: str | None,
    against: str | None,
    formats: tuple[str, ...],
    out: Path | None,
    overwrite: bool,
) -> None:
    """Draw plots and tables from stored results, with no simulation.

    With neither --metric nor --against, this redraws all plots and report.html.
    """
    from mcloc.config.top_level import PlotConfig
    from mcloc.report.contents import USUAL_FORMATS, plot_files, report_files
    from mcloc.storage.folder import ResultsFolder
    from mcloc.storage.stored_results import StoredResults

    def files_of(stored: StoredResults) -> dict[str, bytes]:
        if metric is None and against is None:
            return dict(report_files(stored, formats=formats or USUAL_FORMATS))
        try:
            plot = PlotConfig.parse({"metric": metric or "error", "against": against})
            return dict(plot_files(stored, plot, formats or USUAL_FORMATS))
        except ConfigError as error:
            raise InputError(f"--{error}") from None

    if out is None or os.path.realpath(out) == os.path.realpath(results):
        with ResultsFolder.reopen(results) as folder:
            files = files_of(stored := StoredResults.read(results))
            folder.check_free(*files)
            for name, data in files.items():
                folder.write(name, data)
            stored.write_manifest(folder)
    else:
        files = files_of(StoredResults.read(results))
        for name in files:
            check_free(out / name, overwrite)
        for name, data in files.items():
            save(out / name, data, overwrite)
    for name in files:
        click.echo(printable(str((out or results) / name)))
