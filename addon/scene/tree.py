"""Which collections and objects make up a drawing.

Members are known by a tag and by the collection that holds them, never by name or by pointer. So
they can be renamed, deleted and duplicated freely, and one that is moved out becomes the user's.
"""

from __future__ import annotations

from collections import Counter
from collections.abc import Iterable, Iterator
from typing import Any

import bpy
from bpy.types import ID, Collection, Context, Object, Scene

from ...core.errors import ThreeViewError


def is_drawing(collection: Collection) -> bool:
    """Whether the add-on keeps a drawing in this collection."""
    return collection.three_view.format > 0


def drawings(scene: Scene) -> list[Collection]:
    """The scene's drawings, in the Outliner's order."""
    return [each for each in scene.collection.children_recursive if is_drawing(each)]


def drawing_with(scene: Scene, session_uid: int) -> Collection:
    """The drawing with a session UID. Raises ThreeViewError if it was deleted."""
    for drawing in drawings(scene):
        if drawing.session_uid == session_uid:
            return drawing
    raise ThreeViewError("The drawing was deleted while it was being solved.")


def current_drawing(context: Context) -> Collection | None:
    """The drawing of the active object, the selection or the active collection; else the last."""
    found = drawings(context.scene)
    if len(found) > 1:
        objects = context.view_layer.objects
        for chosen in (objects.active, *objects.selected):
            for drawing in reversed(found):  # the innermost first
                if chosen and drawing.all_objects.get(chosen.name) == chosen:
                    return drawing
        active = context.view_layer.active_layer_collection.collection
        for drawing in reversed(found):
            if active == drawing or active in drawing.children_recursive:
                return drawing
    return found[-1] if found else None


def folders(top: Collection, kind: str | None = None) -> Iterator[Collection]:
    """A collection and those below it, without any other drawing that was moved into it."""
    if kind in (None, top.three_view.kind):
        yield top
    for child in top.children:
        if not is_drawing(child):
            yield from folders(child, kind)


def folder(parent: Collection, kind: str) -> Collection:
    """The collection of one kind below `parent`, made if there is none."""
    return next(folders(parent, kind), None) or new_folder(parent, kind, kind.title())


def new_folder(parent: Collection, kind: str, name: str) -> Collection:
    """A new tagged collection below `parent`."""
    made = bpy.data.collections.new(name)
    made.three_view.kind = kind
    parent.children.link(made)
    return made


def members(drawing: Collection, kind: str) -> list[Object]:
    """The drawing's objects of one kind, in the order in which they were made."""
    found = (obj for each in folders(drawing) for obj in each.objects)
    tagged = dict.fromkeys(obj for obj in found if obj.three_view.kind == kind)
    return sorted(tagged, key=lambda obj: obj.three_view.order)


def drawing_of(obj: Object) -> Collection | None:
    """The drawing that holds an object."""
    holders = set(obj.users_collection)
    found = (each for each in bpy.data.collections if is_drawing(each))
    return next((each for each in found if not holders.isdisjoint(folders(each))), None)


def part_of(drawing: Collection) -> Object | None:
    """The object that carries the Boolean modifiers, in whichever collection it is."""
    for each in folders(drawing):
        for obj in each.objects:
            parent = obj.parent
            if parent and parent.three_view.kind == "PART" and obj.three_view.kind != "NONE":
                return parent
    return next(iter(members(drawing, "PART")), None)


def new_member(
    name: str, data: ID | None, kind: str, parent: Object | None, order: int = 0, **about: Any
) -> Object:
    """A tagged object, not yet in any collection. Only the part is ever rendered."""
    obj = bpy.data.objects.new(name, data)
    # The kind comes last, so that the properties' callbacks pass over the unfinished object.
    for key, value in (about | {"order": order, "kind": kind}).items():
        setattr(obj.three_view, key, value)
    obj.parent = parent
    obj.hide_render = kind != "PART"
    return obj


def remove(objects: Iterable[Object]) -> None:
    """Delete objects, and the data that nothing else uses."""
    doomed = set(objects)
    if doomed:
        users = Counter(obj.data for obj in doomed if obj.data)
        data = {each for each, count in users.items() if each.users == count}
        bpy.data.batch_remove(doomed | data)


def prune(drawing: Collection, *kinds: str) -> None:
    """Delete the drawing's empty collections of these kinds."""
    found = [each for kind in kinds for each in folders(drawing, kind)]
    for each in found:
        if not each.objects and not each.children:
            bpy.data.collections.remove(each)
