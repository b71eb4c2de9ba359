"""The action dependency graph, and the central node that executes it."""
