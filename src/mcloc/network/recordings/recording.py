"""The `recording` section of a config: logged packets, played as a simulation is."""

import warnings
from collections.abc import Callable, Iterator, Mapping
from pathlib import Path
from typing import Any

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.base.errors import ConfigError, InputError, InputWarning, brief, under, unknown
from mcloc.base.parameters import LARGEST_LENGTH, REQUIRED, SMALLEST_LENGTH, Length, Section, parameter
from mcloc.files.cells import clean_id
from mcloc.files.columns import ColumnsSetting
from mcloc.files.tables import Table
from mcloc.network.area import Area, check_area
from mcloc.network.ranging import RANGING_MODELS, PathLoss
from mcloc.network.recordings.binning import BinnedPackets, Measure
from mcloc.network.recordings.calibration import Calibration, Fit, SurveyConfig, calibrate, fit_proportional
from mcloc.network.recordings.reader import File, Reader, read_packets_and_truth
from mcloc.network.scenario import Scenario, Snapshot, warn
from mcloc.network.shapes import TerrainConfig
from mcloc.network.trajectories import Trajectories
from mcloc.observation.links import Links
from mcloc.observation.observation import Deployment, Observation


class RecordingConfig(Section):
    """Real measurements."""

    area: Area
    range: float = parameter(
        REQUIRED, "r: no packet is heard from farther", ge=SMALLEST_LENGTH, le=LARGEST_LENGTH
    )
    step: float = parameter(1.0, "seconds per step", ge=1e-6, le=1e9)
    max_speed: Length = parameter(REQUIRED, "the farthest that a node moves in one step")
    anchors: File = parameter(REQUIRED, "a table of id, x, y, and time if they move")
    packets: File = parameter(REQUIRED, "a table of time, sender, receiver, and rssi or distance")
    truth: File | None = parameter(None, "a table of time, id, x, y; without it there are no errors")
    columns: ColumnsSetting = parameter(None, "other headings, or positions, for all tables or for each kind")
    calibration: SurveyConfig | None = parameter(None, "a survey to fit the ranging model to")
    ranging: dict[str, Any] | None = parameter(None, "or a known model, as `mcloc calibrate` prints it")
    loss: float | None = parameter(
        None, "the chance that a link is silent for a step; by default, as in the packets", ge=0, le=1
    )
    terrain: TerrainConfig | None = parameter(None, "a floor plan, for the localizers and for the pictures")

    @classmethod
    def checked(cls, section: Any) -> "RecordingConfig":
        """The section, with its lengths in the area's units."""
        return cls.parse(section, cls.parse(section).range)


class Recording(Scenario):
    """Every run plays the same packets. Truth and anchors are taken at the time of each step, its middle.

    Attributes:
        fit: the ranging model that was fitted to a survey, with that survey, if there was one.
    """

    fit: Fit | None = None

    def __init__(
        self,
        deployment: Deployment,
        binned: BinnedPackets,
        ranges: Floats | None,
        anchors: Trajectories,
        truth: Trajectories | None,
    ) -> None:
        self.deployment, self.actual, self.anchors = deployment, deployment, len(anchors.ids)
        self.length, self.node_ids = binned.steps, binned.nodes
        self._binned, self._ranges, self._anchor_trajectories, self._truth = binned, ranges, anchors, truth

    def play(self, seed: int, run: int, warn: Callable[[str], None] = warn) -> Iterator[Snapshot]:
        binned, truth = self._binned, self._truth
        rows = truth.index_of(binned.nodes) if truth else np.full(len(binned.nodes), -1)
        for step in range(binned.steps):
            time = binned.time(step)
            anchors = self._anchor_trajectories.at(np.arange(self.anchors), time)
            true = truth.known_at(rows, time, binned.interval) if truth else np.full((len(rows), 2), np.nan)
            yield Snapshot(Observation(self.deployment, anchors, self._links(step), step), true)

    def time_of(self, step: int) -> float | str:
        return self._binned.clock.written(float(self._binned.time(step)))

    def _links(self, step: int) -> Links:
        """Each link works both ways: logs are often kept at one end only."""
        binned, devices = self._binned, self.deployment.nodes + self.anchors
        now = slice(*np.searchsorted(binned.step, [step, step + 1]))
        one, other = binned.receiver[now], binned.sender[now]
        ranges = None if self._ranges is None else np.tile(self._ranges[now], 2)
        return Links.of(devices, np.append(one, other), np.append(other, one), ranges)


def build_recording(section: Mapping[str, Any], folder: Path = Path()) -> Scenario:
    """Check a `recording` section, and build its scenario. Paths are relative to `folder`."""
    config = RecordingConfig.checked(section)
    check_area(config.area, config.range)
    with under("terrain"):
        terrain = config.terrain.built(config.area) if config.terrain else None
    if config.calibration and config.ranging is not None:
        raise ConfigError("`calibration` is given too; keep one of the two", ("ranging",))
    reader = Reader.of(folder, config.columns)
    with under("anchors"):
        anchors = reader.anchors(config.anchors)
    with under("ranging"):
        calibration = _known_calibration(config.ranging, config.range, anchors)
    measure: Measure | None = None
    if calibration:
        measure = "rssi" if isinstance(calibration.model, PathLoss) else "distance"
    binned, truth = read_packets_and_truth(
        reader, anchors, config.packets, config.truth, config.step, measure
    )
    if truth:
        with under("truth"):
            _check_inside(truth, binned, config.area, reader.tables[-1])
    fit = None
    if config.calibration:
        if binned.measure is None:
            raise ConfigError(
                "the packets have no column `rssi` or `distance`; name it in `columns:`", ("packets",)
            )
        with under("calibration"):
            fit = calibrate(reader, anchors, config.calibration, config.step, binned.measure)
        calibration = fit.calibration
    elif binned.measure == "distance" and not calibration:
        if not len(jitter := binned.relative_jitter()):
            cure = "add, for example, `ranging: {model: proportional, noise: 0.05}`"
            raise ConfigError(
                f"is missing, and the packets are too few to show their noise; {cure}", ("ranging",)
            )
        calibration = fit_proportional(jitter)
    deployment = Deployment(
        nodes=len(binned.nodes),
        area=config.area,
        range=config.range,
        max_speed=config.max_speed,
        loss=binned.loss() if config.loss is None else config.loss,
        ranging=calibration.model.name if calibration else None,
        range_noise=calibration.model.range_noise if calibration else 0.0,
        range_sigma=calibration.model.range_sigma if calibration else 0.0,
        terrain=terrain,
    )
    ranges = _ranges(binned, anchors, calibration, config.range) if calibration else None
    scenario = Recording(deployment, binned, ranges, anchors, truth)
    scenario.identity = _identity(config, reader, calibration) | {"loss": deployment.loss}
    scenario.fit = fit
    return scenario


def fit_recording(section: Mapping[str, Any], folder: Path = Path()) -> Fit:
    """Fit a ranging model to the `calibration` of a `recording` section, or else to its own walk."""
    needless = {"area": [1, 1], "range": 1, "max_speed": 0}  # a fit needs the files alone
    config = RecordingConfig.parse({**section, **needless})
    reader = Reader.of(folder, config.columns)
    with under("anchors"):
        anchors = reader.anchors(config.anchors)
    if config.calibration:
        with under("calibration"):
            return calibrate(reader, anchors, config.calibration, config.step, None)
    if not config.truth:
        raise ConfigError("is missing, and a fit needs true positions; add it, or `calibration`", ("truth",))
    walk = SurveyConfig(packets=config.packets, truth=config.truth)
    return calibrate(reader, anchors, walk, config.step, None)


def _check_inside(
    truth: Trajectories, binned: BinnedPackets, area: tuple[float, float], table: Table
) -> None:
    """A node may stray over the border. One that is mostly outside has other units or another origin."""
    position = truth.position[np.isin(truth.device, truth.index_of(binned.nodes))]
    margin = 0.05 * max(area)
    if ((position < -margin) | (position > np.add(area, margin))).any(axis=1).mean() > 0.5:
        (left, bottom), (right, top) = position.min(axis=0), position.max(axis=0)
        raise InputError(
            f"{table.path} has x from {left:g} to {right:g} and y from {bottom:g} to {top:g}, mostly "
            f"outside the area from (0, 0) to ({area[0]:g}, {area[1]:g}); check `area` and the units"
        )


def _known_calibration(
    section: dict[str, Any] | None, radio_range: float, anchors: Trajectories
) -> Calibration | None:
    if section is None:
        return None
    parameters = dict(section)
    given = parameters.pop("offsets", None) if section.get("model") == "rssi" else None
    if "model" in section and (name := str(section["model"])) not in RANGING_MODELS.built_in:
        raise ConfigError(unknown("ranging model", name, RANGING_MODELS.built_in), ("model",))
    if (model := RANGING_MODELS.build(parameters, radio_range)).nlos:
        raise ConfigError("is for simulated ranges, and a recording has its own; remove it", ("nlos",))
    if not isinstance(given, Mapping | None):
        raise ConfigError(f"should map the ids of anchors to dB, not {brief(given)}", ("offsets",))
    offsets, known = {}, set(anchors.ids)
    for key, offset in (given or {}).items():
        if (name := clean_id(str(key))) not in known:
            raise ConfigError(unknown("anchor", name, anchors.ids[:100]), ("offsets",))
        if isinstance(offset, bool) or not isinstance(offset, int | float) or not abs(offset) <= 300:
            raise ConfigError(f"should be a number of dB, not {brief(offset)}", ("offsets", name))
        offsets[name] = float(offset)
    return Calibration(model, offsets)


def _ranges(
    binned: BinnedPackets, anchors: Trajectories, calibration: Calibration, radio_range: float
) -> Floats:
    """(readings,) the distance that each reading stands for."""
    ranges = binned.value
    if isinstance(calibration.model, PathLoss):
        offset = np.append(np.zeros(len(binned.nodes)), calibration.offsets_of(anchors.ids))
        ranges = calibration.model.distance(binned.value - offset[binned.receiver] - offset[binned.sender])
    if (usual := np.median(ranges)) > 2 * radio_range:
        problem = f"half of the measured ranges are over {usual:.3g}, and `range` is {radio_range:g}"
        warnings.warn(f"{problem}; check it, the units and the ranging model", InputWarning, stacklevel=2)
    return ranges


def _identity(config: RecordingConfig, reader: Reader, calibration: Calibration | None) -> dict[str, Any]:
    """The section with its defaults and the fitted model, and with digests in place of paths."""
    digests = {table.path: table.digest for table in reader.tables}
    section = config.model_dump(mode="json")
    for files in (section, section["calibration"] or {}):
        for file in filter(None, map(files.get, ("anchors", "packets", "truth"))):
            file["file"] = digests[reader.folder / file["file"]]
    return section | {"ranging": calibration and calibration.section()}
