"""Run work in a child process of Blender's Python, so that a crash or a hang spares Blender."""

from .process import Task, Work, call, is_busy, stop
from .series import Series, Steps
from .watch import Watch

__all__ = ["Series", "Steps", "Task", "Watch", "Work", "call", "is_busy", "stop"]
