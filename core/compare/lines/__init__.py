"""Project a solid into the views again, and compare what it shows with what is drawn."""

from .edges import Edges, NotClosed
from .faults import Fault, Verdict
from .projection import Projection, project
from .stray import sound_strokes
from .support import supporting_strokes
from .verdict import check

__all__ = [
    "Edges",
    "Fault",
    "NotClosed",
    "Projection",
    "Verdict",
    "check",
    "project",
    "sound_strokes",
    "supporting_strokes",
]
