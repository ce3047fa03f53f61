"""HiGHS, for large sparse programs. It works in floats, so its results state a tolerance."""
