"""Choose among the cells: the solver, optimisation and neighbourhood search."""
