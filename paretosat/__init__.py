"""The exact Pareto front of a discrete problem with several objectives."""
