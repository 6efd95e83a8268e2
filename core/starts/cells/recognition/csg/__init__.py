"""Decompose a solid into a list of joined and cut bodies."""
