"""The dataclasses that cross between the stages."""
