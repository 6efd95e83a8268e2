"""What the add-on stores on collections and objects. Enums are saved by position: only append."""

from __future__ import annotations

from collections.abc import Callable
from contextlib import suppress
from typing import Any

import bpy
from bpy.props import (
    BoolProperty,
    CollectionProperty,
    EnumProperty,
    FloatProperty,
    FloatVectorProperty,
    IntProperty,
    PointerProperty,
    StringProperty,
)
from bpy.types import Context, PropertyGroup

from ..core.errors import SettingsError
from ..core.model.drawing import VIEWPOINTS
from .scene import primitives, stack, tree, viewport
from .settings import SettingsProperties, as_typed

STYLES = (
    ("VISIBLE", "Visible", "Edges that the view shows, drawn solid"),
    ("HIDDEN", "Hidden", "Edges behind a face, drawn dashed"),
    ("IGNORED", "Ignored", "Lines that are no part of the drawing"),
)
VIEWS = (
    ("auto", "Automatic", "Tell the view from the plane in which the lines lie"),
    *((name, name.title(), f"The lines belong to the {name} view") for name in VIEWPOINTS),
)
OPERATIONS = (
    ("UNION", "Join", "Add this shape to the part", "SELECT_EXTEND", 0),
    ("DIFFERENCE", "Cut", "Take this shape out of the part", "SELECT_SUBTRACT", 1),
    ("INTERSECT", "Intersect", "Keep only what lies inside this shape", "SELECT_INTERSECT", 2),
)


def _kinds(*kinds: str) -> Any:
    return EnumProperty(items=[(kind, kind.title(), "") for kind in ("NONE", *kinds)])


class THREEVIEW_PG_settings(SettingsProperties, PropertyGroup):
    """How one drawing is read and solved."""


def _dimension(item: PropertyGroup) -> float:
    return primitives.dimension(item.id_data, item.name)


def _resize(item: PropertyGroup, value: float) -> None:
    # A drag that passes through impossible values keeps the last possible one.
    with suppress(SettingsError):
        primitives.resize([item.id_data], item.name, as_typed(value))


def _resize_equals(item: PropertyGroup, value: float) -> None:
    with suppress(SettingsError):
        primitives.resize(primitives.equals(item.id_data), item.name, as_typed(value))


def _length(change: Callable[[PropertyGroup, float], None]) -> Any:
    return FloatProperty(
        name="Length",
        description="Size of the primitive. The part follows at once",
        unit="LENGTH",
        min=0,
        step=0.1,
        precision=4,
        options=set(),
        get=_dimension,
        set=change,
    )


def _count(change: Callable[[PropertyGroup, float], None]) -> Any:
    return IntProperty(
        name="Count",
        description="Number of flat faces in a whole turn",
        min=3,
        max=1024,
        options=set(),
        get=_dimension,
        set=change,
    )


class THREEVIEW_PG_dimension(PropertyGroup):
    """One measure of a primitive. Its value lives in the stored shape, in full precision."""

    length: _length(_resize)
    count: _count(_resize)
    length_of_equals: _length(_resize_equals)
    count_of_equals: _count(_resize_equals)


class THREEVIEW_PG_member(PropertyGroup):
    """An object's place in a drawing."""

    def _restack(self, _context: Context | None = None) -> None:
        if self.kind == "PRIMITIVE" and (drawing := tree.drawing_of(self.id_data)):
            stack.restack(drawing)

    kind: _kinds("PART", "PRIMITIVE", "CLIP", "LINES", "FAULT", "REGION", "PICTURE", "SHEET")
    order: IntProperty()

    source: StringProperty(description="The exact shape and its placement, as JSON")
    dimensions: CollectionProperty(type=THREEVIEW_PG_dimension)
    score: FloatProperty(name="Score", description="Share of this primitive's lines that is drawn")
    operation: EnumProperty(
        name="Operation",
        description="What this primitive does to the part",
        items=OPERATIONS,
        options=set(),
        update=_restack,
    )
    enabled: BoolProperty(
        name="Enabled",
        description="Let this primitive shape the part",
        default=True,
        options=set(),
        update=_restack,
    )

    view: EnumProperty(
        name="View", description="The view that these lines belong to", items=VIEWS, options=set()
    )
    caption: StringProperty(description="What tells the view from another from the same side")
    style: EnumProperty(name="Style", items=STYLES)

    fault: StringProperty(description="The kind of fault that this curve marks")
    message: StringProperty()
    point: FloatVectorProperty(description="Inside the region, in mm from the part's origin")


class THREEVIEW_PG_pin(PropertyGroup):
    """A point that the user has declared solid or empty."""

    point: FloatVectorProperty(description="In mm from the part's origin")
    solid: BoolProperty()
    conflicts: BoolProperty()


class THREEVIEW_PG_assumption(PropertyGroup):
    """A choice that no view or note settles."""

    message: StringProperty()
    alternative: StringProperty(description="The label of another choice, if one has a name")
    settings: StringProperty(description="The settings that give it, as JSON")


def _chooser(kind: str, description: str) -> Any:
    """The active row of a list of the drawing's objects. It is the active object."""

    def get(self: PropertyGroup) -> int:
        active = bpy.context.view_layer.objects.active
        chosen = active and active.three_view.kind == kind
        return self.id_data.all_objects.find(active.name) if chosen else -1

    def choose(self: PropertyGroup, index: int) -> None:
        objects = self.id_data.all_objects
        if 0 <= index < len(objects) and objects[index].three_view.kind == kind:
            act = viewport.show_fault if kind == "FAULT" else viewport.choose
            act(bpy.context, objects[index])

    return IntProperty(name=kind.title(), description=description, get=get, set=choose)


class THREEVIEW_PG_drawing(PropertyGroup):
    """A drawing and its result, or the tag of a collection inside one."""

    kind: _kinds("VIEWS", "PRIMITIVES", "RUN", "CLIPS", "FAULTS", "REGIONS", "SHEET")
    format: IntProperty(description="Version of the stored data; 0 if this is no drawing")
    source: StringProperty(description="The exact strokes as they were read, as JSON")
    # Only with this subtype does Blender take names that are not UTF-8.
    files: StringProperty(subtype="FILE_NAME", description="The files read, one to a line")
    relative_files: StringProperty(subtype="FILE_NAME", description="The same, from the .blend")
    sheet: StringProperty(description="The exact strokes of the flat sheet, as JSON")
    reading: StringProperty(description="How the file was read, in sentences")
    mm_per_unit: FloatProperty(default=1000)
    settings: PointerProperty(type=THREEVIEW_PG_settings)

    status: StringProperty()
    message: StringProperty()
    solution: IntProperty(description="The solution shown, from 1")
    solutions: IntProperty(description="How many were found")
    complete: BoolProperty(description="Whether there are no more")
    pins: CollectionProperty(type=THREEVIEW_PG_pin)
    assumptions: CollectionProperty(type=THREEVIEW_PG_assumption)
    notes: StringProperty(description="What the message has no room for")
    solved_lines: StringProperty(description="Digest of the lines as they were last solved")
    solved_sheet: StringProperty(description="Digest of the flat sheet as it was last solved")
    unedited: StringProperty(description="Digest of the primitives as they were made")

    change_equals: BoolProperty(
        name="Change All",
        description="Give a new size to every primitive that is equal to this one",
        default=True,
        options=set(),
    )
    active_primitive: _chooser("PRIMITIVE", "Click a primitive to select it and edit its size")
    active_fault: _chooser("FAULT", "Click a fault to select and frame it")
    active_region: _chooser("REGION", "Click a region to select it")


CLASSES = (
    THREEVIEW_PG_settings,
    THREEVIEW_PG_dimension,
    THREEVIEW_PG_member,
    THREEVIEW_PG_pin,
    THREEVIEW_PG_assumption,
    THREEVIEW_PG_drawing,
)
