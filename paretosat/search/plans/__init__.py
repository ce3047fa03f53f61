"""Good plans in any time: candidates beside the proven points, and a bound on what they miss."""
