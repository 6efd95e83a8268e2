"""Guesses at the strokes that a view has lost."""
