"""Builds and reads the collections, objects and modifiers that stand for a drawing."""
