"""The subproblem of column generation: the best lines of a crew class at given duals."""
