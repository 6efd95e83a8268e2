"""From sheets to drawings: find the views, name them and make them agree."""

from .readings import arrange
from .tidying import tidy

__all__ = ["arrange", "tidy"]
