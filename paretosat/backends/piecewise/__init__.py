"""Branch and bound over the intersections of pieces, for models of piecewise functions.

It follows Benjamin, "The Interval Programming Model for Multi-objective Decision Making".
"""
