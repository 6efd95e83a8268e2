"""The stages in their order: the attempts, the solutions and the report."""
