"""Runs an operator's work in the child process, with progress and Esc. A script waits."""

from __future__ import annotations

import time
from collections.abc import Callable
from typing import TYPE_CHECKING, Any, ClassVar

import bpy
from bpy.types import Context, Event

from ...core.errors import ThreeViewError
from ..child import Series, Steps, Task, Watch, Work
from ..text import legible

POLL_SECONDS = 0.1


class Background:
    """An operator in three steps: `prepare` reads the scene, its work runs, `conclude` writes."""

    running: ClassVar[Task | Series | None] = None  # one task at a time
    interactive = False  # whether a person started it, in a window
    _shown = ""

    if TYPE_CHECKING:
        report: Callable[[set[str], str], None]
        poll_message_set: ClassVar[Callable[[str], None]]

    def prepare(self, context: Context) -> Work | Steps:
        """The work to do. It must not touch Blender."""
        raise NotImplementedError

    def conclude(self, context: Context, result: Any) -> None:
        """Put the work's result into the scene."""
        raise NotImplementedError

    @classmethod
    def poll(cls, context: Context) -> bool:
        cls.poll_message_set("Three-View is at work")
        return Background.running is None

    def invoke(self, context: Context, event: Event) -> set[str]:
        self.interactive = not bpy.app.background
        return self.ask(context, event) if self.interactive else self.execute(context)

    def ask(self, context: Context, event: Event) -> set[str]:
        """Put any question to the user. The answer leads to `execute`."""
        return self.execute(context)

    def execute(self, context: Context) -> set[str]:
        try:
            work = self.prepare(context)
            task = Task(work) if isinstance(work, Work) else Series(work)
        except ThreeViewError as error:
            return self._refuse(error)
        return self.start(context, task) if self.interactive else self._finish(context, task)

    def start(self, context: Context, task: Task | Series) -> set[str]:
        """Watch a task while Blender goes on."""
        self._task = Background.running = task
        self._timer = context.window_manager.event_timer_add(POLL_SECONDS, window=context.window)
        context.window_manager.modal_handler_add(self)
        return {"RUNNING_MODAL"}

    def modal(self, context: Context, event: Event) -> set[str]:
        if event.type == "ESC" and event.value == "PRESS":
            self.cancel(context)
            self.report({"INFO"}, "Cancelled")
            return {"CANCELLED"}
        if event.type != "TIMER":
            return {"PASS_THROUGH"}
        # Objects must not be replaced while the user is dragging them.
        dragging = any(
            op.bl_idname.startswith("TRANSFORM") for op in context.window.modal_operators
        )
        if not self._task.is_done() or dragging:
            self._task.watch.listen()
            text = f"Three-View: {describe(self._task.watch)}. Esc cancels"
            if text != self._shown:
                self._shown = text
                _display(context, text)
            return {"PASS_THROUGH"}
        self._tidy_up(context)
        return self._finish(context, self._task)

    def cancel(self, context: Context) -> None:
        self._task.cancel()
        self._tidy_up(context)

    def _tidy_up(self, context: Context) -> None:
        if Background.running is self._task:
            Background.running = None
            context.window_manager.event_timer_remove(self._timer)
            _display(context, None)

    def _finish(self, context: Context, task: Task | Series) -> set[str]:
        try:
            self.conclude(context, task.result())
        except ThreeViewError as error:
            return self._refuse(error)
        return {"FINISHED"}

    def _refuse(self, error: ThreeViewError) -> set[str]:
        self.report({"ERROR"}, legible(str(error)))
        return {"CANCELLED"}


def describe(watch: Watch) -> str:
    """A task's progress as text, such as "Cells, 4 s"."""
    which = f"{watch.done + 1} of {watch.total}, " if watch.total > 1 else ""
    return f"{which}{(watch.stage or 'starting').title()}, {time.monotonic() - watch.since:.0f} s"


def stop() -> None:
    """Cancel whatever is running."""
    if Background.running:
        Background.running.cancel()
        Background.running = None
        _display(bpy.context, None)


def _display(context: Context, text: str | None) -> None:
    for window in context.window_manager.windows:
        window.workspace.status_text_set(text)
        for area in window.screen.areas:
            for region in area.regions if area.type == "VIEW_3D" else ():
                if region.type == "UI":
                    region.tag_redraw()
