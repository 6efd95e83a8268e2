"""Points on the edges and faces between cells, and rays through the strokes."""
