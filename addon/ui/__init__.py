"""The sidebar panels and their lists."""
