"""Primitives: editable shapes, how they join a part, and the mesh that they make together."""

from ...model.tolerances import snap_grid
from .ball_corner import BallCorner
from .base import Shape
from .edge_blend import EdgeBlend
from .flat import Box, Extrusion, Polyhedron
from .free_form import FreeForm
from .moving import moved
from .outline import Outline, Ring
from .primitive import Operation, Primitive, Stack, evaluate
from .rolling_fillet import RollingChamfer, RollingFillet
from .ruled_slab import Loft, RuledSlab
from .storage import primitive_from_dict, primitive_to_dict
from .turned import Cone, CutCylinder, Cylinder, Revolution, Sphere, Spin, Torus

__all__ = [
    "BallCorner",
    "Box",
    "Cone",
    "CutCylinder",
    "Cylinder",
    "EdgeBlend",
    "Extrusion",
    "FreeForm",
    "Loft",
    "Operation",
    "Outline",
    "Polyhedron",
    "Primitive",
    "Revolution",
    "Ring",
    "RollingChamfer",
    "RollingFillet",
    "RuledSlab",
    "Shape",
    "Sphere",
    "Spin",
    "Stack",
    "Torus",
    "evaluate",
    "moved",
    "primitive_from_dict",
    "primitive_to_dict",
    "snap_grid",
]
