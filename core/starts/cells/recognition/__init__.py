"""From a solid to the short list of primitives that a person would have modelled it with."""

from .models import Model, models_of, tree_of

__all__ = ["Model", "models_of", "tree_of"]
