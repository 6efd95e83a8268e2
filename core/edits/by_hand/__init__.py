"""Primitives for the features that a person adds, from the lines, faces or edges pointed out."""
