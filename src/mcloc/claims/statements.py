"""The `claims` of a config: statements about results, as data. `verdicts` tests them."""

from collections.abc import Iterator
from pathlib import Path
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from mcloc.base.errors import ConfigError, Key, under, unknown
from mcloc.base.parameters import REQUIRED, Section, Text, parameter
from mcloc.metrics.definitions import METRICS, QUANTILES
from mcloc.metrics.grid import Grid

Verdict = Literal["holds", "right direction but another size", "does not hold", "inconclusive"]
KINDS = ("value", "ratio", "order", "trend", "optimum", "curve")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class Scope(Section):
    """Which of the results are meant."""

    metric: str | None = parameter(None, "the metric; by default `error`")
    at: dict[str, Any] = parameter({}, "swept keys, each with the value or the list of values that is meant")
    steps: tuple[int, int] | None = parameter(None, "[first, last]; by default the steps after the warm-up")


class Series(Scope):
    """One localizer's results. Its label alone will do where the claim's own scope is meant."""

    localizer: Text = parameter(REQUIRED, "its label")

    @model_validator(mode="wrap")
    @classmethod
    def _from_label(cls, data: Any, validate: Any) -> Any:
        return validate(data if isinstance(data, dict | Series) else {"localizer": data})

    def within(self, claim: Scope) -> "Series":
        """This series, with what it leaves open taken from its claim."""
        scope = {"metric": self.metric or claim.metric or "error", "steps": self.steps or claim.steps}
        return self.model_copy(update=scope | {"at": claim.at | self.at})


class Value(Section):
    """A mean lies near a value, or beyond a bound."""

    of: Series = parameter(REQUIRED, "the localizer")
    about: float | None = parameter(None, "the published value", ge=0)
    tolerance: float | None = parameter(
        None,
        "how far from it still holds; a tenth of a value, or a quarter of a ratio's distance from 1",
        ge=0,
    )
    at_least: float | None = parameter(None, "a lower bound", ge=0)
    at_most: float | None = parameter(None, "an upper bound", ge=0)
    everywhere: bool = parameter(False, "at each sweep point, in place of the mean over them")

    @model_validator(mode="after")
    def _one_statement(self) -> "Value":
        if (self.about is None) == (self.at_least is None and self.at_most is None):
            raise ValueError("give either `about`, or `at_least` and `at_most`, or one of these two")
        if self.about is None and self.tolerance is not None:
            raise ConfigError("goes with `about` only; move the bound instead", ("tolerance",))
        if self.at_least is not None and self.at_most is not None and self.at_least > self.at_most:
            raise ConfigError("is above `at_most`; swap the two", ("at_least",))
        return self


class Ratio(Value):
    """As a value, for one mean over another."""

    to: Series = parameter(REQUIRED, "the localizer in the denominator")


class Trend(Section):
    """A metric rises or falls along the claim's `over`."""

    of: Series = parameter(REQUIRED, "the localizer")
    direction: Literal["rises", "falls"] = parameter(REQUIRED, "as the swept value grows")


class Optimum(Section):
    """A metric is best at some value of the claim's `over`."""

    of: Series = parameter(REQUIRED, "the localizer")
    is_: Literal["lowest", "highest"] = Field("lowest", alias="is", description="what is best")
    at: Annotated[list[Any], BeforeValidator(_listed), Field(min_length=1)] = parameter(
        REQUIRED, "the swept value, or the list of values, where the best is said to be"
    )


class Curve(Section):
    """A metric follows a reference curve along the claim's `over`."""

    of: Series = parameter(REQUIRED, "the localizer")
    file: Text = parameter(REQUIRED, "a table of x and y, in the units of the sweep and of the metric")
    columns: dict[str, Any] | None = parameter(None, "the names or positions of `x` and `y` in it")
    tolerance: float = parameter(0.1, "how far from the curve still holds, as a share of its value", ge=0)
    label: Text | None = parameter(None, "its name in plots; by default the file's")


class Claim(Scope):
    """A statement with its source, and one of the six kinds of test."""

    says: Text = parameter(REQUIRED, "the statement, in words")
    source: Text | None = parameter(None, "where it stands, such as a paper's section")
    over: str | None = parameter(None, "the axis of a trend, an optimum or a curve: a swept key, or `step`")
    value: Value | None = None
    ratio: Ratio | None = None
    order: Annotated[list[Series], Field(min_length=2)] | None = parameter(
        None, "localizers from the lowest to the highest, at each point; with `over: step`, at each step"
    )
    trend: Trend | None = None
    optimum: Optimum | None = None
    curve: Curve | None = None
    expect: Annotated[list[Verdict], BeforeValidator(_listed), Field(min_length=1)] = parameter(
        "holds", "the verdict, or the verdicts, with which `mcloc check` passes"
    )
    because: Text | None = parameter(None, "the likely cause of a verdict other than `holds`")

    @model_validator(mode="after")
    def _one_kind(self) -> "Claim":
        if sum(getattr(self, kind) is not None for kind in KINDS) != 1:
            raise ValueError(f"needs exactly one of: {', '.join(KINDS)}")
        return self

    @property
    def kind(self) -> str:
        return next(kind for kind in KINDS if getattr(self, kind) is not None)

    def series(self) -> Iterator[tuple[Key, Series]]:
        """Each series that the claim speaks of, and its key."""
        test = getattr(self, self.kind)
        named = (
            enumerate(test)
            if self.order
            else ((n, getattr(test, n)) for n in ("of", "to") if hasattr(test, n))
        )
        return (((self.kind, name), series.within(self)) for name, series in named)

    def window(self, series: Series, grid: Grid, point: int) -> tuple[int, int]:
        """The first and the last step of a series along the axis `step`."""
        about = grid.points[point]
        return series.steps or (0 if self.curve else about["warmup"], about["steps"] - 1)

    def axis(self, grid: Grid) -> str:
        return self.over or (grid.keys[0] if grid.keys else "step")


def read_claim(section: Any, grid: Grid, folder: Path) -> dict[str, Any]:
    """Check a claim against the grid. It comes back as the manifest holds it, with its reference curve."""
    claim = Claim.parse(section)
    _check_scope(claim, grid)
    for key, series in claim.series():
        with under(*key):
            grid.check_label(series.localizer)
            _check_scope(series, grid)
            _check_measured(claim, series, grid)
    _check_axis(claim, grid)
    return {"claim": section, "reference": _reference(claim, grid, folder)}


def _check_scope(scope: Scope, grid: Grid) -> None:
    grid.check_metric(scope.metric or "error", "metric")
    with under("at"):
        points = [grid.points[point] for point in grid.select(scope.at)]
    last = min(point["steps"] for point in points) - 1
    if scope.steps and not 0 <= scope.steps[0] <= scope.steps[1] <= last:
        raise ConfigError(f"should be [first, last], within 0 to {last}", ("steps",))


def _check_measured(claim: Claim, series: Series, grid: Grid) -> None:
    own = (grid.points[point]["own_metrics"].get(series.localizer, ()) for point in grid.select(series.at))
    if series.metric not in METRICS and not all(series.metric in names for names in own):
        raise ConfigError(f"{series.localizer} does not measure `{series.metric}`; name one that does")
    is_stepwise = claim.over == "step" or ((claim.trend or claim.curve) and claim.axis(grid) == "step")
    if series.metric in QUANTILES and series.steps and not is_stepwise:
        raise ConfigError(
            f"`{series.metric}` is known for each step, and for all steps after the warm-up; "
            "use `over: step`, or choose the steps with the config's `warmup` and `steps`"
        )


def _check_axis(claim: Claim, grid: Grid) -> None:
    axis = claim.axis(grid)
    if axis not in (*grid.keys, "step"):
        raise ConfigError(unknown("axis", axis, [*grid.keys, "step"]), ("over",))
    chosen = [grid.select(series.at) for _, series in claim.series()]
    points = [grid.points[point] for points in chosen for point in points]
    if len({(point["seed"], point["runs"], point["steps"] * (axis == "step")) for point in points}) > 1:
        raise ConfigError("its runs cannot be paired; use `at` to choose one `seed`, `runs` and `steps`")
    is_pointwise = claim.order or (claim.ratio and claim.ratio.everywhere)
    if is_pointwise and len({len(points) for points in chosen} - {1}) > 1:
        raise ConfigError("its series have different numbers of points; even them out with `at`")
    if axis == "step":
        _check_steps(claim, grid)
    if claim.optimum:
        if axis == "step":
            raise ConfigError("an optimum needs a swept key as its `over`", ("optimum",))
        with under("optimum", "at"):
            inside = set(grid.select({axis: claim.optimum.at}))
        if not 0 < len(inside.intersection(chosen[0])) < len(chosen[0]):
            raise ConfigError("should name some of the claim's sweep values, but not all", ("optimum", "at"))
    if axis == "step":
        return
    if claim.trend and len(set(grid.values_of(axis, chosen[0]))) < 2:
        raise ConfigError(f"needs two values of {axis} or more; widen `at`", ("trend",))
    if claim.curve and (grid.coordinates(axis, chosen[0]) is None or len(grid.lines(axis, chosen[0])) > 1):
        raise ConfigError(
            f"needs one line along {axis}, in numbers; fix the other keys with `at`", ("curve",)
        )


def _check_steps(claim: Claim, grid: Grid) -> None:
    """Steps that are compared or averaged one by one must be equally many."""
    lengths = [
        [last - first + 1 for first, last in (claim.window(one, grid, p) for p in grid.select(one.at))]
        for _, one in claim.series()
    ]
    is_line = claim.trend or claim.curve
    is_stepwise = claim.over and (claim.order or (claim.ratio and claim.ratio.everywhere))
    if (is_line and len(set(lengths[0])) > 1) or (is_stepwise and len(set(map(sum, lengths)) - {1}) > 1):
        raise ConfigError("its series have different numbers of steps; even them out with `steps` or `at`")


def _reference(claim: Claim, grid: Grid, folder: Path) -> dict[str, list[float]] | None:
    if claim.curve is None:
        return None
    from mcloc.files.curves import read_curve

    with under("curve", "file"):
        x, y = read_curve(folder / claim.curve.file, claim.curve.columns)
    return {"x": list(map(float, x)), "y": list(map(float, y))}
