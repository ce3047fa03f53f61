"""A front to look at: one HTML page that works offline, or a figure for a notebook."""
