"""Times paretosat beside its peers. See docs/performance.md."""
