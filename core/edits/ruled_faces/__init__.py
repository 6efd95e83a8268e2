"""Faces that run straight from one drawn edge to another."""
