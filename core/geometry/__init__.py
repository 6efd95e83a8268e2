"""Geometry that every stage shares."""
