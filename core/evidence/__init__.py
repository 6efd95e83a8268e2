"""One reading of a sheet: each stroke's role, the views, and what they trace."""
