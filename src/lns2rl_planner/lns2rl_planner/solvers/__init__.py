"""One module for each solver, each with `solve(problem, options, progress)`."""
