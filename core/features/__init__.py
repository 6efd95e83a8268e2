"""From a solid to the short list of primitives that a person would have modelled it with."""

from .recognition import Model, model_of, recognise
from .silhouettes import outline_primitives

__all__ = ["Model", "model_of", "outline_primitives", "recognise"]
