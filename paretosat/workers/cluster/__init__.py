"""Solvers on the workers of a Dask cluster. Dask is imported only when one is asked for."""
