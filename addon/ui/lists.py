"""Lists of a drawing's features, dimensions, primitives, faults and regions."""

from __future__ import annotations

from typing import Any, ClassVar

from bpy.types import Collection, Context, Object, UILayout, UIList

from ..properties import OPERATIONS
from ..scene import picking, tree
from ..scene.marks import LOOKS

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
        rows, active = min(max(count, 2), 6), f"active_{cls.kind.lower()}"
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
        objects, wanted = list(getattr(data, name)), self.filter_name.casefold()
        shown = [
            self.bitflag_filter_item
            * (obj.three_view.kind == self.kind and wanted in obj.name.casefold())
            for obj in objects
        ]
        keys = [obj.name if self.use_filter_sort_alpha else obj.three_view.order for obj in objects]
        places = [0] * len(objects)
        for place, index in enumerate(sorted(range(len(objects)), key=keys.__getitem__)):
            places[index] = place
        return shown, places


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
    THREEVIEW_UL_features,
    THREEVIEW_UL_dimensions,
    THREEVIEW_UL_primitives,
    THREEVIEW_UL_faults,
    THREEVIEW_UL_regions,
)
