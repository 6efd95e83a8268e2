"""A part: its features, and the shapes and solids that they make."""
