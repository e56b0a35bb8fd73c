"""A metric as a LaTeX table, for the booktabs package."""

from collections.abc import Iterable

from mcloc.metrics.definitions import METRICS
from mcloc.metrics.grid import check_metric
from mcloc.report.labels import cell_text, key_name, mean_and_margin
from mcloc.storage.stored_results import Record

_ESCAPES = str.maketrans(
    {letter: f"\\{letter}" for letter in "&%$#_{}"}
    | {letter: f"{{{letter}}}" for letter in "[]*"}  # after a row's end, these would be taken as its options
    | {
        "\\": r"\textbackslash{}",
        "~": r"\textasciitilde{}",
        "^": r"\textasciicircum{}",
        "<": r"\textless{}",
        ">": r"\textgreater{}",
        "|": r"\textbar{}",
        "Δ": r"$\Delta$",
        "α": r"$\alpha$",
    }
)


def latex_table(record: Record, metric: str = "error") -> str:
    """A `tabular` of sweep points by localizers. With no sweep, it has a row for each localizer."""
    check_metric(metric)
    layout, title = record.layout, METRICS[metric].axis_label

    def number(point: int, label: str) -> str:
        parts = [part for part in mean_and_margin(record.measurements.per_run(metric, point, label)) if part]
        return "$" + r" \pm ".join(parts) + "$" if parts else "--"

    if layout.keys:
        left, right = len(layout.keys), len(layout.labels)
        head = [
            _row([*[""] * left, rf"\multicolumn{{{right}}}{{c}}{{{_escaped(title)}}}"]),
            rf"\cmidrule(l){{{left + 1}-{left + right}}}",
            _row(map(_escaped, [*map(key_name, layout.keys), *layout.labels])),
        ]
        body = [
            _row(
                [_escaped(cell_text(about["values"][key])) for key in layout.keys]
                + [number(point, label) for label in layout.labels]
            )
            for point, about in enumerate(layout.points)
        ]
    else:
        left, right, head = 1, 1, [_row(["Localizer", _escaped(title)])]
        body = [_row([_escaped(label), number(0, label)]) for label in layout.labels]
    lines = [
        r"% Means over the runs, with half the width of their 95% intervals. Needs \usepackage{booktabs}.",
        rf"\begin{{tabular}}{{{'l' * left}{'r' * right}}}",
        *(r"\toprule", *head, r"\midrule", *body, r"\bottomrule"),
        r"\end{tabular}",
    ]
    return "\n".join(lines) + "\n"


def _escaped(text: str) -> str:
    return " ".join(text.split()).translate(_ESCAPES)


def _row(cells: Iterable[str]) -> str:
    return " & ".join(cells) + r" \\"
