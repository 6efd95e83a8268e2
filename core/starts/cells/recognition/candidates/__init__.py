"""Candidate steps: the bodies that may be added to the part or cut from it."""
