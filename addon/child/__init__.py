"""Work in a process of Blender's own Python, where a crash or a hang costs only a message."""

from .process import Task, Work, stop
from .watch import Watch

__all__ = ["Task", "Watch", "Work", "stop"]
