"""The report as one HTML page that needs no other file, and the summary for a notebook."""

from base64 import b64encode
from collections.abc import Mapping, Sequence
from functools import cache
from itertools import islice
from typing import Any, NamedTuple

import yaml
from jinja2 import Environment, PackageLoader, StrictUndefined

from mcloc.report.labels import mean_and_margin, rounded, value_text
from mcloc.storage.stored_results import StoredResults

MOST_ROWS, MOST_NOTEBOOK_ROWS, MOST_PICTURES, MOST_CONFIG_CHARACTERS = 500, 60, 40, 100_000


class _Summary(NamedTuple):
    """Each row has the cells that name it, and for each metric a mean and its margin."""

    metrics: list[str]
    rows: list[tuple[list[str], list[list[str]]]]
    total: int


def report_html(stored: StoredResults, pictures: Mapping[str, bytes]) -> str:
    """The page, with these PNG files by name. Long tables are cut, and say so."""
    grid = stored.grid
    config = yaml.safe_dump(stored.manifest["config"], sort_keys=False, allow_unicode=True)
    return _render(
        "report.html.j2",
        stored,
        summary=_summary(stored, MOST_ROWS),
        pictures={name: b64encode(png).decode() for name, png in islice(pictures.items(), MOST_PICTURES)},
        all_pictures=len(pictures),
        differences=_differences(stored),
        all_differences=len(grid.points) * len(grid.labels) * (len(grid.labels) - 1) // 2,
        verdicts=stored.verdicts,
        cases=_cases(stored),
        config=config[:MOST_CONFIG_CHARACTERS],
        is_config_cut=len(config) > MOST_CONFIG_CHARACTERS,
        facts={what: sorted({point[what] for point in grid.points}) for what in ("runs", "steps", "warmup")},
    )


def summary_html(stored: StoredResults) -> str:
    """The summary table and any failures, as a fragment with no styles of its own."""
    return _render("summary.html.j2", stored, summary=_summary(stored, MOST_NOTEBOOK_ROWS))


def _render(template: str, stored: StoredResults, **values: Any) -> str:
    shared = {"manifest": stored.manifest, "grid": stored.grid, "most": MOST_ROWS}
    return _templates().get_template(template).render(shared | values)


@cache
def _templates() -> Environment:
    loader = PackageLoader("mcloc.report")
    return Environment(
        loader=loader, autoescape=True, undefined=StrictUndefined, trim_blocks=True, lstrip_blocks=True
    )


def _summary(stored: StoredResults, most: int) -> _Summary:
    """The first rows, with the metrics that were measured in any of them."""
    grid, measured = stored.grid, stored.scores
    shown = list(islice(measured.by_localizer, most))
    columns = {
        name: [mean_and_margin(measured.per_run(name, *row)) for row in shown] for name in grid.metrics
    }
    columns = {name: cells for name, cells in columns.items() if any(mean for mean, _ in cells)}
    rows = [
        ([*_cells(grid.points[point]["values"], grid.keys), label], [c[index] for c in columns.values()])
        for index, (point, label) in enumerate(shown)
    ]
    return _Summary(list(columns), rows, len(measured.by_localizer))


def _differences(stored: StoredResults) -> list[dict[str, Any]]:
    rows = []
    for row in islice(stored.scores.differences(), MOST_ROWS):
        numbers = rounded(row["difference"], row["low"], row["high"])
        if numbers[0]:
            lower = row["localizer"] if row["high"] < 0 else row["minus"] if row["low"] > 0 else None
            names = _cells(row, [*stored.grid.keys, "localizer", "minus"])
            rows.append({"names": names, "numbers": numbers, "lower": lower})
    return rows


def _cases(stored: StoredResults) -> dict[Any, list[str]]:
    """For each case, the values of the keys that any case changes, at its first point."""
    points = [point for point in stored.grid.points if any(v is not None for v in point["changed"].values())]
    cases: dict[Any, list[str]] = {}
    for point in points[:MOST_ROWS]:
        values = ["" if value is None else value_text(value) for value in point["changed"].values()]
        cases.setdefault(point["values"]["case"], values)
    return cases


def _cells(values: Mapping[str, Any], keys: Sequence[str]) -> list[str]:
    return [value_text(values[key]) for key in keys]
