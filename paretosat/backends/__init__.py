"""Base solvers. Each is imported only when it is chosen."""
