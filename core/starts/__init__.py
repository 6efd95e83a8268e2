"""The ways to a whole first part: a plate, a blank, or the solid of the cells."""
