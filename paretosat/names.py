"""The drivers and back ends that can be asked for. Help texts need them, and nothing else."""

ALGORITHMS = ("auto", "gia", "oia", "aem", "box", "bnb", "tpa")
BACKENDS = ("auto", "sat", "cpsat", "native", "piecewise")
