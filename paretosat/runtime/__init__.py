"""What every run needs: its budget, its archive, and a coordinator of its solvers."""
