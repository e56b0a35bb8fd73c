"""The `claims` of a config: statements about results, as data. `verdicts` tests them."""

from collections.abc import Iterator
from typing import Annotated, Any, Literal

from pydantic import BeforeValidator, Field, model_validator

from mcloc.base.errors import ConfigError, Key
from mcloc.base.parameters import REQUIRED, Section, Text, parameter
from mcloc.metrics.grid import READING, Grid

Verdict = Literal[
    "holds",
    "depends on the reading",
    "right direction but another size",
    "does not hold",
    "inconclusive",
    "not testable here",
]
HOLDS: Verdict = "holds"
OTHER_SIZE: Verdict = "right direction but another size"
FAILS: Verdict = "does not hold"
INCONCLUSIVE: Verdict = "inconclusive"
DEPENDS: Verdict = "depends on the reading"
UNTESTABLE: Verdict = "not testable here"
KINDS = ("value", "ratio", "order", "trend", "optimum", "curve", "untestable")


def _listed(value: Any) -> Any:
    return value if isinstance(value, list) else [value]


class Scope(Section):
    """Which of the results are meant."""

    metric: str | None = parameter(None, "the metric; by default `error`")
    at: dict[str, Any] = parameter({}, "swept keys, each with the value or the list of values that is meant")
    steps: tuple[int, int] | None = parameter(None, "[first, last]; by default the steps after the warm-up")


class Series(Scope):
    """One localizer's results. Its label alone will do where the claim's own scope is meant."""

    localizer: Text | None = parameter(None, "its label")
    minus: "Series | None" = parameter(None, "what to take off; all that it leaves open is as in this series")

    @model_validator(mode="wrap")
    @classmethod
    def _from_label(cls, data: Any, validate: Any) -> Any:
        return validate(data if isinstance(data, dict | Series) else {"localizer": data})

    def within(self, claim: Scope) -> "Series":
        """This series, with what it leaves open taken from its claim."""
        scope = {"metric": self.metric or claim.metric or "error", "steps": self.steps or claim.steps}
        label = self.localizer or getattr(claim, "localizer", None)
        return self.model_copy(update=scope | {"at": claim.at | self.at, "localizer": label})

    def subtrahend(self, grid: Grid, point: int) -> "Series | None":
        """What is taken off at one of this series' points."""
        return self.minus and self.minus.within(self.model_copy(update={"at": grid.points[point]["values"]}))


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
    """A statement with its source, and one kind of test."""

    says: Text = parameter(REQUIRED, "the statement, in words")
    source: Text | None = parameter(None, "where it stands, such as a paper's section")
    quote: Text | None = parameter(None, "the words that stand there")
    over: str | None = parameter(None, "the axis of a trend, an optimum or a curve: a swept key, or `step`")
    value: Value | None = None
    ratio: Ratio | None = None
    order: Annotated[list[Series], Field(min_length=2)] | None = parameter(
        None, "localizers from the lowest to the highest, at each point; with `over: step`, at each step"
    )
    trend: Trend | None = None
    optimum: Optimum | None = None
    curve: Curve | None = None
    untestable: Text | None = parameter(None, "in place of a test: why a simulation here cannot decide it")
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

    def under_each_reading(self, grid: Grid) -> dict[str, "Claim"]:
        """By the reading's name, which is empty in a config that has none."""
        return {
            name: self.model_copy(update={"at": self.at | {READING: name}}) for name in grid.readings
        } or {"": self}

    def window(self, series: Series, grid: Grid, point: int) -> tuple[int, int]:
        """The first and the last step of a series along the axis `step`."""
        about = grid.points[point]
        return series.steps or (0 if self.curve else about["warmup"], about["steps"] - 1)

    def axis(self, grid: Grid) -> str:
        return self.over or grid.first_axis
