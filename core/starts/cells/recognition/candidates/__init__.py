"""The bodies that may become primitives."""
