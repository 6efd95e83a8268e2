"""What the add-on stores on collections and objects. Enums are saved by position: only append."""

from __future__ import annotations

from collections.abc import Callable
from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING, Any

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

from ..core.model.drawing import VIEWPOINTS
from .scene import following, listing, primitives, stack, tree, viewport
from .settings import SettingsProperties, as_typed

if TYPE_CHECKING:
    from .designing import Edit

ACTIVE_DRAWING = "three_view_drawing"  # the property of the window manager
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
ORIGINS = (
    ("CORNER", "Corner", "The lowest corner of the box round the part"),
    ("CENTRE", "Centre", "The middle of the box round the part"),
    ("DATUM", "Sheet's Datum", "The faces and axes from which the sheet gives most dimensions"),
)


def _kinds(*kinds: str) -> Any:
    return EnumProperty(items=[(kind, kind.title(), "") for kind in ("NONE", *kinds)])


class THREEVIEW_PG_settings(SettingsProperties, PropertyGroup):
    """How one drawing is read and solved."""


def _dimension(item: PropertyGroup) -> float:
    return primitives.dimension(item.id_data, item.name)


def _resize(item: PropertyGroup, value: float) -> None:
    # A drag that passes through impossible values keeps the last possible one.
    following.resize([item.id_data], item.name, as_typed(value))


def _resize_equals(item: PropertyGroup, value: float) -> None:
    following.resize(primitives.equals(item.id_data), item.name, as_typed(value))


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
            following.note_change(drawing)

    kind: _kinds(
        "PART",
        "PRIMITIVE",
        "CLIP",
        "LINES",
        "FAULT",
        "REGION",
        "PICTURE",
        "SHEET",
        "PICK",
        "DIMENSION",
    )
    order: IntProperty()

    source: StringProperty(description="The exact shape and its placement, as JSON")
    made: StringProperty(description="Digest of the mesh as it was made of that shape")
    feature: IntProperty(description="The id of the feature that builds it", default=-1)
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


def _change(item: PropertyGroup, section: str, edit: Edit) -> None:
    with following.refusals_shown(item.id_data, section):
        following.apply(item.id_data, edit, wait=True)


def _set_parameter(item: PropertyGroup, value: Any) -> None:
    from . import parameters  # here, to keep the features out of Blender's start-up

    id, typed = item.feature, {item.name: as_typed(value) if item.type == "value" else value}
    _change(item, "features", partial(parameters.with_values, id, typed))


def _set_figure(item: PropertyGroup, value: float) -> None:
    _change(item, "dimensions", methodcaller("with_values", {item.number: as_typed(value)}))


def _typed(kind: Any, read: Callable[[str], Any], change: Any, **more: Any) -> Any:
    """A property that shows an item's `present` text, and rebuilds the part when it is set."""
    about = "A length is in the sheet's unit. The part follows at once"
    return kind(
        name="Value",
        description=about,
        options=set(),
        get=lambda item: read(item.present),
        set=change,
        **more,
    )


def _number(text: str) -> float:
    try:
        return float(text)
    except ValueError:  # it is a switch or a text
        return 0.0


def _whole(text: str) -> int:
    return int(_number(text))


class THREEVIEW_PG_parameter(PropertyGroup):
    """One value of a feature. Its `type` names the property that edits it."""

    feature: IntProperty()
    type: StringProperty()
    present: StringProperty()
    applies: BoolProperty(description="Whether it has any effect, given the other values")
    value: _typed(FloatProperty, _number, _set_parameter, precision=3, step=10)
    count: _typed(IntProperty, _whole, _set_parameter, soft_min=1)
    switch: _typed(BoolProperty, "True".__eq__, _set_parameter)
    text: _typed(StringProperty, str, _set_parameter)


class THREEVIEW_PG_feature(PropertyGroup):
    """A hole, pocket, pattern or other feature of the part. Its name describes it."""

    def _is_enabled(self) -> bool:
        return any(obj.three_view.enabled for obj in listing.objects_of(self.id_data, self.id))

    def _enable(self, value: bool) -> None:
        for obj in listing.objects_of(self.id_data, self.id):
            obj.three_view.kind, obj.three_view.enabled = "NONE", value  # to restack only once
            obj.three_view.kind = "PRIMITIVE"
        stack.restack(self.id_data)
        following.note_change(self.id_data)
        if bpy.app.background:
            following.settle(self.id_data)

    id: IntProperty()
    kind: StringProperty()
    operation: EnumProperty(items=OPERATIONS)
    parameters: CollectionProperty(type=THREEVIEW_PG_parameter)
    enabled: BoolProperty(
        name="Enabled",
        description="Let this feature shape the part",
        options=set(),
        get=_is_enabled,
        set=_enable,
    )


class THREEVIEW_PG_figure(PropertyGroup):
    """A dimension of the sheet, or one number of a callout."""

    number: IntProperty()
    view: StringProperty()
    state: StringProperty()
    message: StringProperty()
    tied: BoolProperty(description="Whether it measures something on the part, and so can change")
    present: StringProperty()
    value: _typed(FloatProperty, _number, _set_figure, precision=3, step=10)


def _show_feature(about: PropertyGroup, context: Context) -> None:
    about.refusal = ""
    if 0 <= about.active_feature < len(about.features):
        id = about.features[about.active_feature].id
        viewport.choose_all(context, listing.objects_of(about.id_data, id))


def _show_dimension(about: PropertyGroup, _context: Context) -> None:
    about.refusal = ""
    following.show_dimension(about.id_data)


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


def active_drawing() -> Any:
    """The active row of the list of drawings. It is the drawing that the panel shows."""

    def get(_: object) -> int:
        drawing = tree.current_drawing(bpy.context)
        return list(bpy.data.collections).index(drawing) if drawing else -1

    def choose(_: object, index: int) -> None:
        for drawing in bpy.data.collections[index : index + 1]:
            if drawing in tree.drawings(bpy.context.scene):
                viewport.visit(bpy.context, drawing)

    about = "Click a drawing to select and frame it"
    return IntProperty(name="Drawing", description=about, get=get, set=choose)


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

    design: StringProperty(description="The features and the dimensions, as JSON")
    designed: StringProperty(description="Digest of the primitives that these stand for")
    reference: StringProperty(description="What an edited part is compared with, as JSON")
    compared: StringProperty(description="Digest of the part that the status is about")
    marked: BoolProperty(description="Whether the marks are about it too")
    unit: StringProperty(description="Of the sheet's figures")
    features: CollectionProperty(type=THREEVIEW_PG_feature)
    dimensions: CollectionProperty(type=THREEVIEW_PG_figure)
    refusal: StringProperty(description="Why the last value that was typed had no effect")
    refused_in: StringProperty(description="The section of the panel in which it was typed")
    origin: EnumProperty(
        name="Origin",
        description="The origin of an applied mesh and of a STEP file",
        items=ORIGINS,
        options=set(),
    )

    active_feature: IntProperty(
        name="Feature",
        description="Click a feature to show it and edit its values",
        default=-1,
        options=set(),
        update=_show_feature,
    )
    active_dimension: IntProperty(
        name="Dimension",
        description="Click a dimension to show it on the part",
        default=-1,
        options=set(),
        update=_show_dimension,
    )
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
    THREEVIEW_PG_parameter,
    THREEVIEW_PG_feature,
    THREEVIEW_PG_figure,
    THREEVIEW_PG_drawing,
)
