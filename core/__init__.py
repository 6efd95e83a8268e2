"""The reconstruction, in pure Python. Nothing here imports Blender."""
