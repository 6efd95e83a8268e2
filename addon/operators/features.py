"""Changing the part: a dimension of the sheet, a feature's values, or which features it has."""

from __future__ import annotations

from functools import partial
from operator import methodcaller
from typing import TYPE_CHECKING

from bpy.props import IntProperty, StringProperty
from bpy.types import Collection, Context

from ...core.errors import SettingsError
from ..scene import following, picking, showing, stack, viewport
from .base import DrawingOperator

if TYPE_CHECKING:
    from ..designing import Edit


class Change(DrawingOperator):
    """An operator that rebuilds the part, and compares it with the sheet again."""

    def change(self, context: Context, drawing: Collection, edit: Edit) -> None:
        """Make an edit, and report how the part fares."""
        with following.held():
            with viewport.in_object_mode(context):
                following.apply(drawing, edit)
            picking.end(drawing)
            context.view_layer.update()
            if context.view_layer.objects.active is None:
                viewport.choose(context, stack.present_part(drawing))
        self.report(*showing.summary(drawing))


class THREEVIEW_OT_set_dimension(Change):
    """Give figures of the sheet new values. The part follows, without a new search"""

    bl_idname = "three_view.set_dimension"
    bl_label = "Set Dimension"

    changes: StringProperty(
        name="Changes",
        description="OLD=NEW in the sheet's unit, such as 110=120. Part several with semicolons",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Context, drawing: Collection) -> None:
        if not self.changes.strip():
            raise SettingsError("Give a change as OLD=NEW, such as 110=120.")
        self.change(context, drawing, methodcaller("with_changes", self.changes))


class THREEVIEW_OT_show_dimension(DrawingOperator):
    """Show one dimension on the part, or none"""

    bl_idname = "three_view.show_dimension"
    bl_label = "Show Dimension"

    number: IntProperty(name="Number", description="Which dimension, from 1. 0 means none", min=0)

    def act(self, context: Context, drawing: Collection) -> None:
        numbers = [0, *(each.number for each in drawing.three_view.dimensions)]
        if self.number not in numbers:
            raise SettingsError(f"The sheet has no dimension {self.number}.")
        drawing.three_view.active_dimension = numbers.index(self.number) - 1


class OnFeature(Change):
    """An operator on the feature that a script names, or else on the one chosen in the panel."""

    feature: IntProperty(
        name="Feature",
        description="The feature's id. -1 means the one that is chosen in the panel",
        default=-1,
        min=-1,
        options={"HIDDEN", "SKIP_SAVE"},
    )

    def chosen(self, drawing: Collection) -> int:
        """The feature's id."""
        about = drawing.three_view
        if self.feature < 0 and not 0 <= about.active_feature < len(about.features):
            raise SettingsError("Choose a feature first.")
        return self.feature if self.feature >= 0 else about.features[about.active_feature].id


class THREEVIEW_OT_set_feature(OnFeature):
    """Change some of a feature's values at once"""

    bl_idname = "three_view.set_feature"
    bl_label = "Set Feature"

    values: StringProperty(
        name="Values",
        description="NAME=VALUE in the sheet's unit, such as diameter=8; through=no; depth=5",
        options={"SKIP_SAVE"},
    )

    def act(self, context: Context, drawing: Collection) -> None:
        from .. import parameters  # here, to keep the features out of Blender's start-up

        id = self.chosen(drawing)
        self.change(context, drawing, partial(parameters.with_text, id, self.values))


class THREEVIEW_OT_remove_feature(OnFeature):
    """Take the feature out of the part"""

    bl_idname = "three_view.remove_feature"
    bl_label = "Remove Feature"

    def act(self, context: Context, drawing: Collection) -> None:
        id = self.chosen(drawing)
        self.change(context, drawing, methodcaller("without", id))
        drawing.three_view.active_feature = -1


class THREEVIEW_OT_compare(DrawingOperator):
    """Compare the part, as it now stands, with the sheet"""

    bl_idname = "three_view.compare"
    bl_label = "Compare with Sheet"

    def act(self, context: Context, drawing: Collection) -> None:
        viewport.leave_edit_mode(context)
        stack.present_part(drawing)
        following.note_change(drawing)
        following.settle(drawing)
        self.report(*showing.summary(drawing))


CLASSES = (
    THREEVIEW_OT_set_dimension,
    THREEVIEW_OT_show_dimension,
    THREEVIEW_OT_set_feature,
    THREEVIEW_OT_remove_feature,
    THREEVIEW_OT_compare,
)
