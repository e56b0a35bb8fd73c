"""Monte Carlo localization in mobile sensor networks: simulate, compare, reproduce.

The names in `__all__`, and `mcloc.testing`, are public and stay. All else may change.
"""

from importlib import import_module
from typing import TYPE_CHECKING, Any

from mcloc.base.version import __version__

if TYPE_CHECKING:
    from mcloc.api import draw, make_localizer, run, simulate
    from mcloc.base.errors import InputError, InputWarning, RunError
    from mcloc.base.parameters import Length, counter, parameter
    from mcloc.config.plan import Experiment
    from mcloc.localizers.mcl_and_mcb import MCB, MCL
    from mcloc.network.effects import Effect
    from mcloc.network.mobility.model import Crowd, Mobility
    from mcloc.network.radio import Radio
    from mcloc.network.ranging import Ranging
    from mcloc.observation.links import Links
    from mcloc.observation.observation import Deployment, Observation
    from mcloc.results import Results, load
    from mcloc.toolkit.estimate import Estimate
    from mcloc.toolkit.localizer import Belief, Localizer
    from mcloc.toolkit.node_localizer import NodeLocalizer

__all__ = [
    "MCB", "MCL", "Belief", "Crowd", "Deployment", "Effect", "Estimate", "Experiment", "InputError",
    "InputWarning", "Length", "Links", "Localizer", "Mobility", "NodeLocalizer", "Observation", "Radio",
    "Ranging", "Results", "RunError", "__version__", "counter", "draw", "load", "make_localizer", "parameter",
    "run", "simulate",
]  # fmt: skip

# Each name is imported on first use, so that `mcloc --help` and a worker load only what they need.
_HOMES = {
    "api": ("draw", "make_localizer", "run", "simulate"),
    "base.errors": ("InputError", "InputWarning", "RunError"),
    "config.plan": ("Experiment",),
    "observation.links": ("Links",),
    "toolkit.localizer": ("Belief", "Localizer"),
    "localizers.mcl_and_mcb": ("MCB", "MCL"),
    "toolkit.node_localizer": ("NodeLocalizer",),
    "network.effects": ("Effect",),
    "network.mobility.model": ("Crowd", "Mobility"),
    "network.radio": ("Radio",),
    "network.ranging": ("Ranging",),
    "observation.observation": ("Deployment", "Observation"),
    "toolkit.estimate": ("Estimate",),
    "base.parameters": ("Length", "counter", "parameter"),
    "results": ("Results", "load"),
}


def __getattr__(name: str) -> Any:
    if name == "testing":
        return import_module("mcloc.testing")
    for module, names in _HOMES.items():
        if name in names:
            return getattr(import_module(f"mcloc.{module}"), name)
    raise AttributeError(f"module 'mcloc' has no attribute {name!r}")


def __dir__() -> list[str]:
    return [*__all__, "testing"]
