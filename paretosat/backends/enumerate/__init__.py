"""A compiled depth-first search over the user's own decisions. See docs/enumerate.md."""
