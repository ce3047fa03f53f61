"""Problems that fall into parts: find each part's front, and add the fronts up.

Žilinskas, "On Bounding Fronts and Bounding Vectors in Multi-objective Optimization".
"""
