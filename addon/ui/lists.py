"""Lists of the drawings, and of one's features, dimensions, primitives, faults and regions."""

from __future__ import annotations

from typing import Any, ClassVar

from bpy.types import Collection, Context, Object, UILayout, UIList

from ..properties import ACTIVE_DRAWING, OPERATIONS
from ..scene import picking, tree
from ..scene.marks import LOOKS
from .status import briefly

MOST_ROWS = 6
OPERATION_ICONS = {operation: icon for operation, _, _, icon, _ in OPERATIONS}
FIGURE_ICONS = {
    "changed": "GREASEPENCIL",
    "driven": "LINKED",
    "not to scale": "INFO",
    "overruled": "ERROR",
    "untied": "UNLINKED",
}


class Rows(UIList):
    """A list of the items of one kind that a drawing stores."""

    kind: ClassVar[str]

    @classmethod
    def items_of(cls, drawing: Collection) -> tuple[Any, str]:
        """The owner and the name of the collection that has the items."""
        return drawing.three_view, f"{cls.kind.lower()}s"

    @classmethod
    def lay_out(cls, layout: UILayout, drawing: Collection, count: int) -> None:
        """Put the list into a panel."""
        rows, active = min(max(count, 2), MOST_ROWS), f"active_{cls.kind.lower()}"
        about = drawing.three_view
        layout.template_list(cls.__name__, "", *cls.items_of(drawing), about, active, rows=rows)

    def draw_item(
        self,
        context: Context,
        layout: UILayout,
        data: Any,
        item: Any,
        icon: int,
        active_data: Any,
        active_property: str,
    ) -> None:
        self.draw_row(layout, item)

    @staticmethod
    def draw_row(layout: UILayout, item: Any, /) -> None:
        """Fill one item's row."""


class THREEVIEW_UL_drawings(Rows):
    """The scene's drawings. They are the list, so it can never be out of date."""

    @classmethod
    def lay_out(cls, layout: UILayout, context: Context, count: int) -> None:
        items, active = (
            (context.blend_data, "collections"),
            (context.window_manager, ACTIVE_DRAWING),
        )
        layout.template_list(cls.__name__, "", *items, *active, rows=min(count, MOST_ROWS))

    def filter_items(self, context: Context, data: Any, name: str) -> tuple[list, list]:
        order = {drawing: place for place, drawing in enumerate(tree.drawings(context.scene))}
        return _filtered(self, list(getattr(data, name)), order)

    @staticmethod
    def draw_row(layout: UILayout, drawing: Collection) -> None:
        (word, icon), row = briefly(drawing), layout.split(factor=0.6)
        row.label(text=drawing.name, icon=icon, translate=False)
        status = row.row()
        status.alignment, status.active = "RIGHT", word not in ("exact", "repaired")
        status.label(text=word)


class THREEVIEW_UL_parts(Rows):
    """The parts of the files that are being imported."""

    @staticmethod
    def draw_row(layout: UILayout, choice: Any) -> None:
        row = layout.split(factor=0.65)
        named = row.row()
        named.prop(choice, "chosen", text="")
        named.label(text=choice.name, translate=False)
        row.label(text=choice.place, translate=False)


def _filtered(rows: UIList, items: list[Any], order: dict[Any, int]) -> tuple[list, list]:
    """The flags and the places of a list's items. Only those with an `order` are shown."""
    wanted = rows.filter_name.casefold()
    shown = [
        rows.bitflag_filter_item * (each in order and wanted in each.name.casefold())
        for each in items
    ]
    keys = [each.name if rows.use_filter_sort_alpha else order.get(each, 0) for each in items]
    places = [0] * len(items)
    for place, index in enumerate(sorted(range(len(items)), key=keys.__getitem__)):
        places[index] = place
    return shown, places


class THREEVIEW_UL_features(Rows):
    kind = "FEATURE"

    @staticmethod
    def draw_row(layout: UILayout, feature: Any) -> None:
        row = layout.row(align=True)
        row.active = feature.enabled
        words = feature.name.partition(",")[0]  # the sidebar has no room for more
        row.label(text=words, icon=OPERATION_ICONS[feature.operation], translate=False)
        row.prop(feature, "enabled", text="")


class THREEVIEW_UL_dimensions(Rows):
    kind = "DIMENSION"

    @staticmethod
    def draw_row(layout: UILayout, figure: Any) -> None:
        row, icon = layout.split(factor=0.5, align=True), FIGURE_ICONS.get(figure.state, "NONE")
        row.label(text=figure.name, icon=icon, translate=False)
        field = row.row()
        field.enabled = figure.tied
        field.prop(figure, "value", text="")


class Members(Rows):
    """The drawing's objects of one kind. They are the list, so it can never be out of date."""

    @classmethod
    def items_of(cls, drawing: Collection) -> tuple[Any, str]:
        return drawing, "all_objects"

    def filter_items(self, context: Context, data: Collection, name: str) -> tuple[list, list]:
        objects = list(getattr(data, name))
        own = (obj for obj in objects if obj.three_view.kind == self.kind)
        return _filtered(self, objects, {obj: obj.three_view.order for obj in own})


class THREEVIEW_UL_primitives(Members):
    kind = "PRIMITIVE"

    @staticmethod
    def draw_row(layout: UILayout, obj: Object) -> None:
        about = obj.three_view
        row = layout.row(align=True)
        row.active = about.enabled
        row.label(text=obj.name, icon=OPERATION_ICONS[about.operation], translate=False)
        if about.score < 0.995:  # a full score is left out, to make room for the name
            score = row.row()
            score.alignment, score.ui_units_x = "RIGHT", 1.9
            score.label(text=f"{about.score:.0%}")
        row.prop(about, "enabled", text="")


class THREEVIEW_UL_faults(Members):
    kind = "FAULT"

    @staticmethod
    def draw_row(layout: UILayout, obj: Object) -> None:
        look = LOOKS.get(obj.three_view.fault, LOOKS["extra"])
        row, is_circle = layout.row(align=True), bool(picking.circle_of(obj))
        words = "Extra Circle" if is_circle else look.label
        row.label(text=f"{obj.three_view.view.title()}: {words}", icon=look.icon)
        if is_circle and (drawing := tree.drawing_of(obj)):
            button = row.operator("three_view.add_hole", text="", icon="ADD")
            button.fault = tree.members(drawing, "FAULT").index(obj) + 1


class THREEVIEW_UL_regions(Members):
    kind = "REGION"

    @staticmethod
    def draw_row(layout: UILayout, obj: Object) -> None:
        layout.label(text=obj.name, icon="MESH_CUBE", translate=False)


CLASSES = (
    THREEVIEW_UL_drawings,
    THREEVIEW_UL_parts,
    THREEVIEW_UL_features,
    THREEVIEW_UL_dimensions,
    THREEVIEW_UL_primitives,
    THREEVIEW_UL_faults,
    THREEVIEW_UL_regions,
)
