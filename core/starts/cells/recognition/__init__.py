"""Feature recognition: from a solid to the short list of primitives that a person would model."""

from .models import Model, models_of, tree_of

__all__ = ["Model", "models_of", "tree_of"]
