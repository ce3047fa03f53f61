"""Models that were written for another library."""
