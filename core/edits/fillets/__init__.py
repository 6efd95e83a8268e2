"""Round or chamfer the edges that a solid has sharp and its drawing has not."""
