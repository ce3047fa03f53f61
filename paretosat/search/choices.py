"""The drivers and back ends that can be asked for. The help text imports this, so it is light."""

from paretosat.backends.registry import NAMES

ALGORITHMS = ("auto", "gia", "oia", "aem", "box", "bnb", "tpa")
BACKENDS = ("auto", *NAMES)
