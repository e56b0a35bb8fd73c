"""The bundled configs that reproduce a paper, in full or in a quick form."""

from collections.abc import Mapping
from typing import Any

from mcloc.base.errors import InputError, unknown
from mcloc.claims.verdicts import FAILS, INCONCLUSIVE, OTHER_SIZE
from mcloc.config.bundled import bundled_configs
from mcloc.config.document import read_config
from mcloc.config.plan import Plan

PAPERS = ("hu-evans", "rmcb", "tsmcl-bpso", "imcl", "dsla")
OUR_OWN = "cmcl"


def configs_of(paper: str | None) -> list[str]:
    """The names of one paper's configs, or of all five's."""
    if paper not in (None, *PAPERS, OUR_OWN):
        raise InputError(unknown("paper", paper, (*PAPERS, OUR_OWN)))
    folders = [paper] if paper else PAPERS
    return [name for folder in folders for name in bundled_configs() if name.startswith(f"{folder}/")]


def plan_of(name: str, quick: bool, changes: Mapping[str, Any]) -> Plan:
    return Plan.of(bundled_configs()[name], {"runs": quick_runs(name), **changes} if quick else changes)


def quick_runs(name: str) -> int:
    """A quarter of a config's runs, and at least four. Small networks need many runs to show rare events."""
    return max(int(read_config(bundled_configs()[name]).data["runs"]) // 4, 4)


def with_few_runs(row: Mapping[str, Any]) -> dict[str, Any]:
    """A verdict on a few runs must not contradict the expected one. It may be vaguer.

    What is too close to call with all runs is not judged on a few, where chance would decide it.
    """
    is_vaguer = row["verdict"] == INCONCLUSIVE or (row["verdict"] == FAILS and OTHER_SIZE in row["expected"])
    return {**row, "as_expected": row["as_expected"] or is_vaguer or INCONCLUSIVE in row["expected"]}
