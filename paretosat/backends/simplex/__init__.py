"""Branch and bound over a dual simplex method, with every bound checked. See docs/simplex.md."""
