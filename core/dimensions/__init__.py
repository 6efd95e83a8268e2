"""The sheet's dimensions, tied to the part's levels, centres and radii, so that they drive it."""

from .design import Design
from .figure import Figure

__all__ = ["Design", "Figure"]
