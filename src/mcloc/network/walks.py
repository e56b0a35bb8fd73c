"""A walk: packets and true positions on one clock. One with known positions can serve as a survey."""

from mcloc.base.errors import ConfigError, InputError, under
from mcloc.base.parameters import REQUIRED, Section, parameter
from mcloc.network.recordings.binning import Readings
from mcloc.network.recordings.calibration import Fit, Survey, fit_path_loss, fit_proportional
from mcloc.network.recordings.reader import File, Measure, Reader
from mcloc.network.trajectories import Tracks


class SurveyConfig(Section):
    """A walk with known positions, to which the ranging model is fitted."""

    packets: File = parameter(REQUIRED, "the packets of the walk")
    truth: File = parameter(REQUIRED, "its true positions")
    anchors: File | None = parameter(None, "its anchors, if they stood elsewhere than in the recording")


def calibrate(
    reader: Reader, anchors: Tracks, config: SurveyConfig, step: float, measure: Measure | None
) -> Fit:
    """Read a survey, and fit the model for its `measure`: by default RSSI, or else distance."""
    if config.anchors:
        with under("anchors"):
            anchors = reader.anchors(config.anchors)
    readings, truth = read_walk(reader, anchors, config.packets, config.truth, step, measure)
    if readings.measure is None:
        raise ConfigError(
            "there is no column `rssi` or `distance` to fit; name it in `columns:`", ("packets",)
        )
    assert truth
    survey = Survey.of(readings, anchors, truth)
    if readings.measure == "rssi":
        return Fit(survey, fit_path_loss(survey))
    return Fit(survey, fit_proportional(survey.value / survey.distance - 1))


def read_walk(
    reader: Reader, anchors: Tracks, packets: File, truth: File | None, step: float, measure: Measure | None
) -> tuple[Readings, Tracks | None]:
    """The packets in steps, and the true positions if there are any."""
    with under("packets"):
        readings = Readings.of(reader.packets(packets, anchors, measure), anchors, step)
    with under("anchors"):
        if len(anchors.time) > len(anchors.ids):
            _check_clock(anchors, readings, "the moving anchors")
    if truth is None:
        return readings, None
    with under("truth"):
        tracks = reader.truth(truth, readings.nodes, anchors)
        if tracks.timed:
            _check_clock(tracks, readings, str(reader.folder / truth.file))
    return readings, tracks


def _check_clock(tracks: Tracks, readings: Readings, name: str) -> None:
    """Refuse positions that all lie before the packets or after them."""
    first, last = float(tracks.time.min()), float(tracks.time.max())
    start, end = readings.start, float(readings.time(readings.steps - 1))
    if first > end + readings.interval or last < start - readings.interval:
        raise InputError(
            f"the times of {name} do not meet those of the packets: in seconds, they run from "
            f"{first:.13g} to {last:.13g}, and the packets from {start:.13g} to {end:.13g}; "
            "use one clock and time zone for both"
        )
