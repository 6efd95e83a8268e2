"""From sheets to drawings: find the views, name them and make them agree.

An island is a connected group of strokes. A view's stations are the coordinates, along one axis, at
which its strokes end or turn back. A camera is the rotation from which a view sees the part.
"""

from .readings import arrange

__all__ = ["arrange"]
