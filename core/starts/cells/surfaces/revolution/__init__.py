"""Proposers of surfaces of revolution."""
