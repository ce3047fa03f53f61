"""Every driver with every back end that it runs on."""

import pytest

PAIRS = [
    *[
        (algorithm, backend)
        for algorithm in ("gia", "oia", "aem", "box", "tpa")
        for backend in ("sat", "cpsat", "native")
    ],
    ("bnb", "native"),
]

every_pair = pytest.mark.parametrize(("algorithm", "backend"), PAIRS)
