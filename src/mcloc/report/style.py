"""The look that all figures share. It needs neither pyplot nor a display.

Build a figure from `new_figure` inside `styled()`, which also serves as a decorator.
"""

import io
import textwrap
import warnings
from collections.abc import Iterator, Sequence
from contextlib import contextmanager
from functools import cache
from itertools import count
from typing import Any, NamedTuple

import matplotlib.style
from matplotlib.axes import Axes
from matplotlib.figure import Figure
from matplotlib.font_manager import fontManager

INK, GREY, FAINT = "#222222", "#666666", "#e6e6e6"

_SETTINGS = {
    "font.size": 9,
    "text.parse_math": False,
    "text.color": INK,
    "figure.titlesize": 10,
    "figure.labelsize": 9,
    "axes.titlesize": 9,
    "axes.edgecolor": GREY,
    "axes.linewidth": 0.7,
    "axes.spines.top": False,
    "axes.spines.right": False,
    "axes.grid": True,
    "axes.axisbelow": True,
    "axes.formatter.useoffset": False,
    "grid.color": FAINT,
    "grid.linewidth": 0.5,
    "xtick.labelsize": 8,
    "ytick.labelsize": 8,
    "lines.linewidth": 1.3,
    "lines.markersize": 4.5,
    "legend.frameon": False,
    "legend.fontsize": 8,
    "legend.handlelength": 3.2,
    "savefig.dpi": 200,
    "pdf.fonttype": 42,  # TrueType; publishers refuse the default, Type 3
    "svg.hashsalt": "mcloc",
}
# For the scripts that DejaVu Sans lacks, where they are installed.
_FALLBACK_FONTS = ("Noto Sans CJK SC", "Noto Sans CJK JP", "Microsoft YaHei", "Arial Unicode MS")
_UNDATED = {"pdf": {"CreationDate": None}, "svg": {"Date": None}}

# Okabe and Ito's colours, then Tol's. The three lengths share no factor, so 1,365 looks differ.
_COLOURS = (
    "#0072b2", "#e69f00", "#009e73", "#d55e00", "#cc79a7", "#000000", "#56b4e9", "#882255",
    "#332288", "#999933", "#777777", "#44aa99", "#aa4499", "#117733", "#cc6677",
)  # fmt: skip
_MARKERS = "osD^vP*X<>phd"
_DASHES = ((), (4, 1.5), (1, 1.2), (5, 1.2, 1, 1.2), (8, 2), (4, 1.2, 1, 1.2, 1, 1.2), (2.2, 2.2))
_BUILT_IN = (
    "mcl", "mcb", "cmcl", "rmcb", "rmcl", "centroid", "rmmcb",
    "imcl", "wmcl", "amorphous", "dv-hop", "dsla", "tsmcl-bpso", "least-squares", "ekf",
)  # fmt: skip


class Look(NamedTuple):
    """What tells one line from another. The fields are keywords of `Axes.plot`."""

    color: str
    marker: str
    linestyle: Any


def look(index: int) -> Look:
    dashes = _DASHES[index % len(_DASHES)]
    return Look(
        _COLOURS[index % len(_COLOURS)], _MARKERS[index % len(_MARKERS)], (0, dashes) if dashes else "-"
    )


def looks(names: Sequence[str]) -> list[Look]:
    """A look for each localizer. A built-in one has the same in all experiments; others take a free one."""
    own = {names.index(name): slot for slot, name in enumerate(_BUILT_IN) if name in names}
    free = (slot for slot in count() if slot not in own.values())
    return [look(own[index] if index in own else next(free)) for index in range(len(names))]


@contextmanager
def styled() -> Iterator[None]:
    """Within this, matplotlib has our settings and all text is plain. The user's settings come back after."""
    settings: Any = ["default", _SETTINGS | {"font.family": _fonts()}]
    with matplotlib.style.context(settings), warnings.catch_warnings():
        warnings.filterwarnings("ignore", r"Glyph \d+ .*missing from|Matplotlib currently does not support")
        yield


@cache
def _fonts() -> list[str]:
    installed = {font.name for font in fontManager.ttflist}
    return ["DejaVu Sans", *(name for name in _FALLBACK_FONTS if name in installed)]


class _StyledFigure(Figure):
    """Keeps its look when the user saves it, and shows in a notebook that never imported pyplot."""

    def draw(self, renderer: Any) -> None:
        with styled():  # ticks are made only now
            super().draw(renderer)

    def savefig(self, *arguments: Any, **options: Any) -> None:
        with styled():
            super().savefig(*arguments, **options)

    def _repr_png_(self) -> bytes:
        self.savefig(buffer := io.BytesIO(), format="png", dpi=130)
        return buffer.getvalue()


def new_figure(width: float = 5.0, height: float = 3.4) -> Figure:
    """An empty figure that lays itself out. The size is in inches."""
    return _StyledFigure(figsize=(width, height), layout="constrained")


def new_panels(
    panels: int, x_label: str, y_label: str, shape: float = 0.72, widest: int = 3
) -> tuple[Figure, list[Axes]]:
    """A figure with a grid of panels that share their axes. `shape` is a panel's height over its width."""
    rows = -(-panels // widest)
    columns = -(-panels // rows)
    width = {1: 4.4, 2: 3.0}.get(columns, 2.3)
    figure = new_figure(0.6 + columns * width, 0.2 + rows * (width * shape + 0.25 * (panels > 1)))
    made: list[Axes] = []
    for index in range(panels):
        first = made[0] if made else None
        made.append(axes := figure.add_subplot(rows, columns, index + 1, sharex=first, sharey=first))
        is_lowest, is_leftmost = index + columns >= panels, index % columns == 0
        axes.tick_params(labelbottom=is_lowest, labelleft=is_leftmost)
        axes.set_xlabel(wrapped(x_label, int(15 * width)) if is_lowest else "")
        axes.set_ylabel(wrapped(y_label, max(int(15 * width * shape), 20)) if is_leftmost else "")
    return figure, made


def add_heading(figure: Figure, title: str | None, notes: Sequence[str] = ()) -> None:
    """Put a title and any notes above the plots, and make the figure taller by as much."""
    parts = [wrapped(part, int(13 * figure.get_figwidth())) for part in (title, " ".join(notes)) if part]
    if heading := "\n".join(parts):
        figure.suptitle(heading, fontsize=10 if title else 8)
        figure.set_figheight(figure.get_figheight() + 0.18 * len(heading.splitlines()))


def wrapped(text: str, width: int) -> str:
    """Text in about three lines at most."""
    return textwrap.fill(shortened(text, 5 * width // 2), width)


def shortened(text: str, most: int = 40) -> str:
    """Text that fits into a figure. The middle goes, since labels tend to differ at their ends."""
    return text if len(text) <= most else f"{text[: most // 2]}…{text[most // 2 + 1 - most :]}"


def add_legend(figure: Figure, entries: Sequence[tuple[Any, str]]) -> None:
    """Put pairs of a handle and its label below the plots, and make the figure taller by as much."""
    if not entries:
        return
    labels = [wrapped(label, 50) for _, label in entries]
    width, height = figure.get_size_inches()
    most_columns = max(1, int(width / (0.65 + 0.068 * max(map(len, labels)))))
    rows = -(-len(labels) // most_columns)
    legend = figure.legend(
        [handle for handle, _ in entries],
        ["-"] * len(labels),  # matplotlib would drop a label that starts with an underscore
        loc="outside lower center",
        ncols=-(-len(labels) // rows),
        columnspacing=1.2,
    )
    for text, label in zip(legend.get_texts(), labels, strict=True):
        text.set_text(label)
    figure.set_size_inches(width, height + 0.1 + 0.18 * rows + 0.13 * "".join(labels).count("\n"))


def figure_bytes(figure: Figure, format: str) -> bytes:
    """The figure as a `png`, `pdf` or `svg` file. It holds no date, so equal figures give equal files."""
    with styled():
        figure.savefig(buffer := io.BytesIO(), format=format, metadata=_UNDATED.get(format))
    return buffer.getvalue()
