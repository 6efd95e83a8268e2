"""From sheets to drawings: find the views, name them and make them agree."""

from .readings import arrange

__all__ = ["arrange"]
