"""Every driver with every back end that it runs on."""

import pytest

PAIRS = [
    *[
        (algorithm, backend)
        for algorithm in ("gia", "oia", "aem", "box", "tpa")
        for backend in ("sat", "cpsat", "native", "enumerate", "simplex")
    ],
    ("bnb", "native"),
    ("bnb", "enumerate"),
    ("bnb", "simplex"),
]
AUTOMATIC = [
    *[("auto", backend) for backend in ("auto", "sat", "cpsat", "native", "enumerate", "simplex")],
    *[(algorithm, "auto") for algorithm in ("gia", "box")],
]
# This back end takes only piecewise functions and linear rows.
PIECEWISE = [(algorithm, "piecewise") for algorithm in ("auto", "gia", "oia", "aem", "box", "tpa")]

every_pair = pytest.mark.parametrize(("algorithm", "backend"), PAIRS)
