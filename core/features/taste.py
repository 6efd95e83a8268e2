"""How steps are ranked."""

from __future__ import annotations

from dataclasses import dataclass

from ..geometry.arrays import Floats


@dataclass(frozen=True)
class Taste:
    """One way of modelling. Several are tried, and the shortest list wins."""

    split: float  # the cost of explaining a part of a face, and leaving the rest to another step
    cut: float  # the worth of a cutter beside that of a join

    def merit(self, adds: bool, worth: Floats, splits: Floats, bulk: Floats) -> Floats:
        """From the faces explained, the faces split, and the share of the open solid covered."""
        gain = worth + 0.5 * bulk + 1000 * (bulk > 1 - 1e-9) if adds else self.cut * worth
        return gain / (1 + self.split * splits)


TASTES = (Taste(0.3, 0.8), Taste(0.0, 0.5), Taste(1.0, 1.5))
