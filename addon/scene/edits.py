"""Whether the user has changed the primitives since they were made."""

from __future__ import annotations

import hashlib

from bpy.types import Collection

from . import meshes, tree

_OTHER_TRANSFORMS = (
    "rotation_quaternion",
    "rotation_axis_angle",
    "delta_location",
    "delta_rotation_euler",
    "delta_rotation_quaternion",
    "delta_scale",
)


def fingerprint(drawing: Collection) -> str:
    """Two digests of everything about the primitives that shapes the part.

    Files before format 3 hold only the first, so what goes into that must stay as it is.
    """
    first, second = hashlib.sha256(), hashlib.sha256()
    for obj in tree.members(drawing, "PRIMITIVE") + tree.members(drawing, "CLIP"):
        about = obj.three_view
        pose = [tuple(each) for each in (obj.location, obj.rotation_euler, obj.scale)]
        first.update(repr((pose, about.enabled, about.operation, len(obj.modifiers))).encode())
        first.update(meshes.coordinate_bytes(obj.data))
        turns = [tuple(getattr(obj, name)) for name in _OTHER_TRANSFORMS]
        switches = [modifier.show_viewport for modifier in obj.modifiers]
        second.update(repr((turns, switches, len(obj.constraints))).encode())
        second.update(meshes.face_bytes(obj.data))
    return f"{first.hexdigest()} {second.hexdigest()}"


def is_edited(drawing: Collection) -> bool:
    """Whether solving again would discard the user's changes to the primitives."""
    if not tree.members(drawing, "PRIMITIVE"):
        return False
    present = fingerprint(drawing)
    return drawing.three_view.unedited not in (present, present.split()[0])
