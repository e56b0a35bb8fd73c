"""The `network` section of a config, and the scenario that it describes."""

import math
from collections.abc import Mapping
from pathlib import Path
from typing import Any

from mcloc.base import limits
from mcloc.base.errors import ConfigError, under
from mcloc.base.parameters import (
    REQUIRED,
    Section,
    configured,
    parameter,
    resolved,
)
from mcloc.network.area import Area, check_area
from mcloc.network.mobility import MOBILITY_MODELS, Mobility
from mcloc.network.radio import Radio
from mcloc.network.ranging import Ranging, build_ranging
from mcloc.network.scenario import Scenario
from mcloc.network.simulation import ModelledNetwork
from mcloc.network.traces.traced_network import TraceConfig, TracedNetwork


class NetworkConfig(Section):
    """A simulated network."""

    area: Area
    radio: Radio = parameter(REQUIRED, "range, irregularity and loss")
    nodes: int | None = parameter(None, "the number of unknown nodes", ge=1, le=limits.DEVICES)
    node_density: float | None = parameter(None, "or their mean number per radio disc", gt=0, le=1e9)
    anchors: int | None = parameter(None, "the number of anchors", ge=0, le=limits.DEVICES)
    anchor_density: float | None = parameter(None, "or their mean number per radio disc", ge=0, le=1e9)
    anchors_among_nodes: bool = parameter(False, "`nodes` and `node_density` count the anchors too")
    mobility: dict[str, Any] | None = parameter(None, "how nodes move; by default, random waypoint")
    anchor_mobility: dict[str, Any] | None = parameter(None, "how anchors move; by default, as the nodes do")
    ranging: dict[str, Any] | None = parameter(None, "how ranges are measured; by default, not at all")
    trace: TraceConfig | None = parameter(
        None, "movement from a file, in place of the numbers and the mobility"
    )

    def count(self, role: str) -> int:
        """The number of devices whose role is "node" or "anchor"."""
        number, density = getattr(self, f"{role}s"), getattr(self, f"{role}_density")
        if number is not None and density is not None:
            raise ConfigError(f"`{role}s` is given too; keep one of the two", (f"{role}_density",))
        if number is None and density is None:
            raise ConfigError(f"is missing; add it, or `{role}_density`", (f"{role}s",))
        if number is None:
            number = round(density * math.prod(self.area) / (math.pi * self.radio.range**2))
            if role == "node" and number == 0:
                raise ConfigError("leaves no node in this area; raise it", ("node_density",))
        return int(number)


def build_network(section: Any, folder: Path = Path()) -> Scenario:
    """Check a `network` section, and build its scenario. Paths are relative to `folder`."""
    radio_range = NetworkConfig.parse(section).radio.range
    config = NetworkConfig.parse(section, radio_range)
    check_area(config.area, radio_range)
    with under("ranging"):
        ranging = build_ranging(config.ranging, radio_range)
    if config.trace:
        scenario = _traced(config, config.trace, ranging, folder)
    else:
        scenario = _modelled(config, ranging, folder)
    scenario.identity |= {
        "area": config.area,
        "radio": config.radio.model_dump(),
        "ranging": ranging and resolved(ranging.name, ranging),
    }
    return scenario


def _traced(config: NetworkConfig, trace: TraceConfig, ranging: Ranging | None, folder: Path) -> Scenario:
    for key in ("nodes", "node_density", "anchors", "anchor_density", "mobility", "anchor_mobility"):
        if getattr(config, key) is not None:
            raise ConfigError(
                "`trace` says which devices there are and how they move; remove this key", (key,)
            )
    with under("trace"):
        scenario = TracedNetwork(config.radio, ranging, config.area, trace, folder)
    _check_size(config, scenario.deployment.nodes + scenario.anchors)
    scenario.identity = {"trace": scenario.identity}
    return scenario


def _modelled(config: NetworkConfig, ranging: Ranging | None, folder: Path) -> Scenario:
    radio_range = config.radio.range
    nodes, anchors = config.count("node"), config.count("anchor")
    if config.anchors_among_nodes:
        if anchors >= nodes:
            problem = f"{anchors:,} anchors leave none of the {nodes:,} devices to be localized; use fewer"
            raise ConfigError(problem, ("anchors_among_nodes",))
        nodes -= anchors
    _check_size(config, nodes + anchors)
    with under("mobility"):
        mobility = _build_mobility(config.mobility or {}, radio_range, folder)
    with under("anchor_mobility"):
        own = config.anchor_mobility
        anchor_mobility = mobility if own is None else _build_mobility(own, radio_range, folder)
    scenario = ModelledNetwork(
        config.radio, ranging, config.area, (nodes, mobility), (anchors, anchor_mobility)
    )
    scenario.identity = {
        "nodes": nodes,
        "anchors": anchors,
        "mobility": resolved(MOBILITY_MODELS.name_of(type(mobility)), mobility),
        "anchor_mobility": resolved(MOBILITY_MODELS.name_of(type(anchor_mobility)), anchor_mobility),
    }
    return scenario


def _build_mobility(section: Mapping[str, Any], radio_range: float, folder: Path) -> Mobility:
    parameters = dict(section)
    with under("model"):
        model = MOBILITY_MODELS.find(parameters.pop("model", "random_waypoint"), folder)
    return configured(model, parameters, radio_range)


def _check_size(config: NetworkConfig, devices: int) -> None:
    limits.at_most(limits.DEVICES, devices, "nodes and anchors", "use fewer")
    disc = math.pi * ((1 + config.radio.irregularity) * config.radio.range) ** 2
    links = devices * (devices - 1) * min(disc / math.prod(config.area), 1)
    limits.at_most(
        limits.LINKS, links, "links in a step", "use fewer nodes, a larger area or a shorter range"
    )
