"""Decompose a solid into a list of steps, each of which adds or cuts a body (CSG)."""
