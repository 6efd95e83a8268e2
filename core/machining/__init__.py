"""Build a part as a machinist would: take a blank, and cut until it looks like the sheet.

This needs no more of the lines than that most of them are right, and it reads sections and
callouts. It finds one solid, made of pockets, holes, turned steps and blended edges.
"""

from .finishing import finishing_cuts
from .mismatch import mismatch_of
from .perforated import perforated_plate
from .readings import machine
from .search import Machined

__all__ = ["Machined", "finishing_cuts", "machine", "mismatch_of", "perforated_plate"]
