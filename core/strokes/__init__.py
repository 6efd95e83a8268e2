"""Measuring, fitting, moving and finding strokes: the lines, arcs and curves of a view."""
