"""Edges that are rounded, or hollow edges that are filled, to one radius."""

import math
from dataclasses import dataclass

from .base import figure
from .blend import Blend


@dataclass(frozen=True, eq=False, kw_only=True)
class Fillet(Blend):
    """A fillet, with the ball corners in which its edges meet."""

    kind = "fillet"
    sizes = ("radius",)
    section_share = 1 - math.pi / 4

    radius: float

    def describe(self) -> str:
        return f"R{figure(self.radius)} fillet"
