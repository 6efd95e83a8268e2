"""The Blender half: it shows what the core finds, and holds no reconstruction logic."""
