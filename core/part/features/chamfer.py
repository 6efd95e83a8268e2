"""Edges that are chamfered to one width."""

from dataclasses import dataclass

from .base import figure
from .blend import Blend


@dataclass(frozen=True, eq=False, kw_only=True)
class Chamfer(Blend):
    """A chamfer that is equally wide on both faces."""

    kind = "chamfer"
    sizes = ("width",)
    section_share = 0.5

    width: float

    def describe(self) -> str:
        return f"{figure(self.width)} chamfer"
