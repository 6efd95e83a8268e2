"""Cut space into cells, and let rules choose among them. This lists every solution."""
