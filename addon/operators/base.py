"""What the operators on an existing drawing share."""

from __future__ import annotations

from typing import Any

from bpy.props import EnumProperty, StringProperty
from bpy.types import Collection, Context, Operator

from ...core.errors import ThreeViewError
from .. import storage
from ..properties import ORIGINS
from ..scene import tree
from .background import Background


class DrawingOperator(Operator):
    """An operator on the drawing that a script names, or else on the one that the panel shows."""

    bl_options = {"UNDO"}

    drawing: StringProperty(
        name="Drawing",
        description="Name of the drawing's collection. Empty means the one in the panel",
        options={"HIDDEN", "SKIP_SAVE"},
    )

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("The scene has no drawing")
        return bool(tree.drawings(context.scene))

    def execute(self, context: Context) -> set[str]:
        try:
            self.act(context, self.target(context))
        except ThreeViewError as error:
            self.report({"ERROR"}, str(error))
            return {"CANCELLED"}
        return {"FINISHED"}

    def act(self, context: Context, drawing: Collection) -> None:
        """Do the work. Raises ThreeViewError before it changes anything, or not at all."""
        raise NotImplementedError

    def target(self, context: Context) -> Collection:
        """The drawing to act on."""
        named = (each for each in tree.drawings(context.scene) if each.name == self.drawing)
        drawing = next(named, None) if self.drawing else tree.current_drawing(context)
        if drawing is None:
            raise ThreeViewError(f'The scene has no drawing named "{self.drawing}".')
        if drawing.library or drawing.override_library:
            raise ThreeViewError("The drawing is linked from another file. Append it to change it.")
        storage.require_known(drawing.three_view.format)
        return drawing


class WithOrigin:
    """An operator whose result has the origin that a script names, or else the panel's."""

    origin: EnumProperty(
        name="Origin", description="Where the origin lies", items=ORIGINS, options={"SKIP_SAVE"}
    )

    def chosen_origin(self: Any, drawing: Collection) -> str:
        """One of `ORIGINS`."""
        return (
            self.origin if self.properties.is_property_set("origin") else drawing.three_view.origin
        )


class DrawingTask(Background, DrawingOperator):
    """An operator on a drawing whose work runs in the child process."""

    @classmethod
    def poll(cls, context: Context) -> bool:
        if not tree.drawings(context.scene):
            cls.poll_message_set("The scene has no drawing")
            return False
        return super().poll(context)
