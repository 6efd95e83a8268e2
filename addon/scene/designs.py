"""A drawing's design: its features and dimensions, which are stored beside the primitives.

The primitives in the scene have the last word. If the user has changed them by hand, the features
are recognised in them again.
"""

from __future__ import annotations

from collections.abc import Sequence
from functools import partial

from bpy.types import Collection, Object

from ...core.dimensions import Design
from ...core.errors import ThreeViewError
from .. import child, designing, storage
from ..designing import Edit, Standing
from . import edits, listing, operands, primitives, rebuilding, references, stack, tree

CHANGED = "changed"  # in place of the digest of the primitives as they were made


def begin(drawing: Collection, design: Design, owners: Sequence[int]) -> None:
    """Store the design from whose primitives the objects were just made."""
    for obj, owner in zip(tree.members(drawing, "PRIMITIVE"), owners, strict=True):
        obj.three_view.feature = owner
    _store(drawing, designing.encode(design), len(owners))
    drawing.three_view.active_feature = drawing.three_view.active_dimension = -1


def current(drawing: Collection) -> Design:
    """The design as the scene has it now, for its features' parameters and its figures."""
    standing, objects = _standing(drawing)
    if standing.primitives:
        revision = child.call(designing.revised, standing, None)
        for obj, owner in zip(objects, revision.owners, strict=True):
            if obj.three_view.feature != owner:
                obj.three_view.feature = owner
        _store(drawing, revision.design, len(objects))
    return designing.decode(drawing.three_view.design)


def change(drawing: Collection, edit: Edit) -> None:
    """Rebuild the part as an edit has it. If that raises ThreeViewError, nothing is changed."""
    standing, objects = _standing(drawing)
    revision = child.call(designing.revised, standing, edit)
    part, placement = stack.present_part(drawing), references.placement(drawing)
    rebuilding.rebuild(drawing, objects, revision, placement)
    whole = all(obj.three_view.enabled for obj in tree.members(drawing, "PRIMITIVE"))
    if whole and operands.is_plain(drawing, part):
        rebuilding.round_until_right(drawing, part, revision.mesh, placement)
    drawing.three_view.unedited = CHANGED
    _store(drawing, revision.design, len(revision.owners))


def resize(drawing: Collection, resized: list[Object], name: str, value: float) -> None:
    """Change a dimension of some primitives, and let the features on their faces follow.

    Raises ThreeViewError, and changes nothing, if the part cannot take that.
    """
    (standing, objects), part = _standing(drawing), stack.present_part(drawing)
    with primitives.resizing(resized, name, value):
        steps = {k: operands.primitive_of(o, part) for k, o in enumerate(objects) if o in resized}
        shapes = {index: step.shape for index, step in steps.items() if step}
        revision = child.call(designing.revised, standing, partial(designing.with_shapes, shapes))
    rebuilding.follow(drawing, objects, revision, references.placement(drawing), resized)
    _store(drawing, revision.design, 0)


def _standing(drawing: Collection) -> tuple[Standing, list[Object]]:
    """What the scene has of the part, and the object of each of its primitives."""
    about, part = drawing.three_view, stack.present_part(drawing)
    objects = [obj for obj in tree.members(drawing, "PRIMITIVE") if obj.three_view.source]
    if about.design and about.designed == edits.fingerprint(drawing):
        return Standing(about.design, ""), objects
    references.of(drawing)
    steps = {obj: step for obj in objects if (step := operands.primitive_of(obj, part))}
    if not steps or next(iter(steps.values())).operation != "union":
        about.features.clear()
        about.designed = ""
        raise ThreeViewError("The part has no base. Reconstruct it, or let its first shape join.")
    reference, owners = about.reference * (not about.design), (o.three_view.feature for o in steps)
    return Standing(about.design, reference, tuple(steps.values()), tuple(owners)), list(steps)


def _store(drawing: Collection, design: str, count: int) -> None:
    """Keep a design, and list it. If the scene has just its `count` primitives, it is theirs."""
    about, whole = drawing.three_view, count == len(tree.members(drawing, "PRIMITIVE"))
    about.design, about.format = design, storage.FORMAT
    about.designed = edits.fingerprint(drawing) if whole else ""
    listing.show(drawing, designing.decode(design))
