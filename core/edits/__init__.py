"""Changes to a part that may explain what its comparison leaves over.

An edit looks at the faults of a candidate, from whichever start, and offers changed solids.
A new kind is one file, and one line here.
"""

from __future__ import annotations

from collections.abc import Callable
from typing import NamedTuple

from .deburring import deburr
from .editing import Editing
from .fillets.rounding import round_edges
from .polishing import polish
from .ruled_faces.refacing import add_ruled_faces


class Edit(NamedTuple):
    """One kind of change. It does nothing where it does not apply."""

    run: Callable[[Editing], None]
    share: float  # of the effort, that it may use


# For every candidate, in this order
EDITS = (Edit(deburr, 1.0), Edit(round_edges, 0.1), Edit(deburr, 1.0))
# For the best one only, since they take long
FINAL_EDITS = (Edit(add_ruled_faces, 0.4), Edit(polish, 0.3))
