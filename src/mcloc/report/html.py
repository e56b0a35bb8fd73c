"""The report as one HTML page that needs no other file, and the summary for a notebook."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from mcloc.metrics.definitions import METRICS
from mcloc.report.labels import cell_text, mean_and_margin, rounded
from mcloc.storage.stored_results import Record

MOST_ROWS, MOST_NOTEBOOK_ROWS, MOST_PICTURES, MOST_CONFIG_CHARACTERS = 500, 60, 40, 100_000


class _Summary(NamedTuple):
    """Each row has the cells that name it, and for each metric a mean and its margin."""

    metrics: list[str]
    rows: list[tuple[list[str], list[list[str]]]]
    total: int


def report_html(record: Record, pictures: Mapping[str, bytes]) -> str:
    """The page, with these PNG files by name. Long tables are cut, and say so."""
    layout = record.layout
    config = yaml.safe_dump(record.manifest["config"], sort_keys=False, allow_unicode=True)
    return _render(
        "report.html.j2",
        record,
        summary=_summary(record, MOST_ROWS),
        pictures={name: b64encode(png).decode() for name, png in islice(pictures.items(), MOST_PICTURES)},
        all_pictures=len(pictures),
        differences=_differences(record),
        all_differences=len(layout.points) * len(layout.labels) * (len(layout.labels) - 1) // 2,
        verdicts=record.verdicts,
        config=config[:MOST_CONFIG_CHARACTERS],
        is_config_cut=len(config) > MOST_CONFIG_CHARACTERS,
        facts={
            what: sorted({point[what] for point in layout.points}) for what in ("runs", "steps", "warmup")
        },
    )


def summary_html(record: Record) -> str:
    """The summary table and any failures, as a fragment with no styles of its own."""
    return _render("summary.html.j2", record, summary=_summary(record, MOST_NOTEBOOK_ROWS))


def _render(template: str, record: Record, **values: Any) -> str:
    shared = {"manifest": record.manifest, "layout": record.layout, "METRICS": METRICS, "most": MOST_ROWS}
    return _templates().get_template(template).render(shared | values)


@cache
def _templates() -> Environment:
    loader = PackageLoader("mcloc.report")
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def _summary(record: Record, most: int) -> _Summary:
    """The first rows, with the metrics that were measured in any of them."""
    layout, measured = record.layout, record.measurements
    shown = list(islice(measured.sums, most))
    columns = {name: [mean_and_margin(measured.per_run(name, *row)) for row in shown] for name in METRICS}
    columns = {name: cells for name, cells in columns.items() if any(mean for mean, _ in cells)}
    rows = [
        ([*_cells(layout.points[point]["values"], layout.keys), label], [c[index] for c in columns.values()])
        for index, (point, label) in enumerate(shown)
    ]
    return _Summary(list(columns), rows, len(measured.sums))


def _differences(record: Record) -> list[dict[str, Any]]:
    rows = []
    for row in islice(record.measurements.differences(), MOST_ROWS):
        numbers = rounded(row["difference"], row["low"], row["high"])
        if numbers[0]:
            lower = row["localizer"] if row["high"] < 0 else row["minus"] if row["low"] > 0 else None
            names = _cells(row, [*record.layout.keys, "localizer", "minus"])
            rows.append({"names": names, "numbers": numbers, "lower": lower})
    return rows


def _cells(values: Mapping[str, Any], keys: Sequence[str]) -> list[str]:
    return [cell_text(values[key]) for key in keys]
