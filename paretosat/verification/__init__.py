"""Checks a result with another back end, and with none of the drivers or their bookkeeping."""
