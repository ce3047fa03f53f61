"""Base solvers: the abstract one, the registry, and a folder for each back end."""
