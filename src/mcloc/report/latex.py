"""A metric as a LaTeX table, for the booktabs package."""

from collections.abc import Iterable

from mcloc.report.labels import key_name, mean_and_margin, value_text
from mcloc.storage.stored_results import StoredResults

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


def latex_table(stored: StoredResults, metric: str = "error") -> str:
    """A `tabular` of sweep points by localizers. With no sweep, it has a row for each localizer."""
    stored.grid.check_metric(metric)
    grid, title = stored.grid, stored.grid.metrics[metric]

    def number(point: int, label: str) -> str:
        parts = [part for part in mean_and_margin(stored.scores.per_run(metric, point, label)) if part]
        return "$" + r" \pm ".join(parts) + "$" if parts else "--"

    if grid.keys:
        left, right = len(grid.keys), len(grid.labels)
        head = [
            _row([*[""] * left, rf"\multicolumn{{{right}}}{{c}}{{{_escaped(title)}}}"]),
            rf"\cmidrule(l){{{left + 1}-{left + right}}}",
            _row(map(_escaped, [*map(key_name, grid.keys), *grid.labels])),
        ]
        body = [
            _row(
                [_escaped(value_text(about["values"][key])) for key in grid.keys]
                + [number(point, label) for label in grid.labels]
            )
            for point, about in enumerate(grid.points)
        ]
    else:
        left, right, head = 1, 1, [_row(["Localizer", _escaped(title)])]
        body = [_row([_escaped(label), number(0, label)]) for label in grid.labels]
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
