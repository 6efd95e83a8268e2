"""The drawing that the part is compared with after an edit. Files before format 4 lack it."""

from __future__ import annotations

from functools import lru_cache

import numpy as np
from bpy.types import Collection

from ...core.errors import ThreeViewError
from ...core.model.conventions import Conventions
from ...core.model.drawing import Drawing
from ...core.part.shapes import snap_grid
from .. import child, settings, solving, storage
from ..storage import Reference
from . import lines, primitives, tracing, tree
from .primitives import Placement

_decoded = lru_cache(maxsize=2)(storage.decode_reference)


def of(drawing: Collection) -> Reference:
    """A drawing's reference. That of an earlier format is made now, from what it does store."""
    about = drawing.three_view
    if not about.reference:
        about.reference = storage.encode_reference(_before_format_4(drawing))
    return _decoded(about.reference)


def placement(drawing: Collection) -> Placement:
    """How the reference's coordinates lie in the part object."""
    reference = of(drawing)
    return Placement(snap_grid(reference.drawing.size), lines.scale_of(drawing), reference.offset)


def _before_format_4(drawing: Collection) -> Reference:
    from ..checking import earlier_reference  # here, to keep it out of Blender's start-up

    about = drawing.three_view
    steps = [obj for obj in tree.members(drawing, "PRIMITIVE") if obj.three_view.source]
    if not steps:
        raise ThreeViewError("The drawing has no solid yet. Press Reconstruct.")
    chosen, source = settings.read(about.settings), about.source and storage.decode(about.source)
    solved, request = source.drawing if source else Drawing((), np.ones(3), 0), None
    if solving.digest(solved.views) != about.solved_lines:
        views = tracing.views_of(drawing, solved if source else None)
        request = solving.Request(chosen, views=views, source=source or None)
    marks = [obj.three_view for obj in tree.members(drawing, "FAULT")]
    x, y, z = primitives.stored(steps[0])[1].offset
    sentences = frozenset(mark.message for mark in marks)
    known = Reference(solved, Conventions(), (x, y, z), about.status, about.message, sentences)
    omits = any(mark.fault == "omission" for mark in marks)
    return child.call(earlier_reference, known, request, chosen, omits)
