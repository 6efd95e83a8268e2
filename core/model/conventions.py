"""What a drafter left out, or put in, on purpose."""

from __future__ import annotations

from dataclasses import dataclass


@dataclass(frozen=True)
class Conventions:
    """The conventions under which a drawing is solved and checked."""

    line_styles: bool = True  # dashed means hidden, and solid means visible
    hidden_lines: bool = True  # hidden edges are drawn
    tangent_edges: bool = False  # edges between tangent faces may be drawn
    thickness: float = 0.0  # of sheet metal that may omit lines across it and behind bends
    by_length: bool = False  # long faults weigh more, as short ones may be lost surfaces
    # the views without hidden lines, though others have them
    plain_views: frozenset[str] = frozenset()
    chamfer: float = 0.0  # the width of chamfers whose borders are drawn, though the solid is sharp

    @property
    def complete(self) -> bool:
        """Whether every sharp edge is drawn."""
        return self.hidden_lines and not self.thickness
