"""One unit for all lengths of a recording: that of its anchors' positions."""

from dataclasses import dataclass, replace

import numpy as np

from mcloc.base.arrays import Floats
from mcloc.files.columns import METRES_IN
from mcloc.files.tables import Table


@dataclass(frozen=True)
class Lengths:
    """`metres` in the anchors' unit, or None if that is not named. No range is much over `longest`."""

    metres: float | None
    longest: float

    def converted(self, table: Table, unit: str | None, columns: tuple[str, ...]) -> Table:
        """The table with these columns in the anchors' unit. `unit` counts where a heading names none."""
        numbers = dict(table.numbers)
        for name in (name for name in columns if name in numbers and len(table.lines)):
            if own := METRES_IN.get(table.units.get(name, "")) or METRES_IN.get(unit or ""):
                metres = self.metres or (self._likely(own, numbers[name]) if name == "distance" else own)
                numbers[name] = numbers[name] if own == metres else numbers[name] * own / metres
        return replace(table, numbers=numbers)

    def _likely(self, own: float, ranges: Floats) -> float:
        """Positions with no unit are in the ranges' own, unless those are within reach only in metres."""
        usual = np.median(ranges)
        return 1.0 if usual * own <= 2 * self.longest < usual else own
