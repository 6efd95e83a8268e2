"""From a solid to the short list of primitives that a person would have modelled it with."""

from .recognition import recognise
from .silhouettes import outline_primitives

__all__ = ["outline_primitives", "recognise"]
