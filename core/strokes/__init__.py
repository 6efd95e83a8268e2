"""Measuring, fitting, moving and finding strokes."""
