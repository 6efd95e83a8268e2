"""Whether the user has changed the primitives since they were made."""

from __future__ import annotations

import hashlib

from bpy.types import Collection

from . import meshes, tree


def fingerprint(drawing: Collection) -> str:
    """A digest of everything about the primitives that shapes the part."""
    digest = hashlib.sha256()
    for obj in tree.members(drawing, "PRIMITIVE") + tree.members(drawing, "CLIP"):
        about = obj.three_view
        pose = [tuple(each) for each in (obj.location, obj.rotation_euler, obj.scale)]
        digest.update(repr((pose, about.enabled, about.operation, len(obj.modifiers))).encode())
        digest.update(meshes.coordinate_bytes(obj.data))
    return digest.hexdigest()


def is_edited(drawing: Collection) -> bool:
    """Whether solving again would discard the user's changes to the primitives."""
    present = bool(tree.members(drawing, "PRIMITIVE"))
    return present and fingerprint(drawing) != drawing.three_view.unedited
