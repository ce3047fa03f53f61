"""What the package answers, in a form that compares with a listed front."""

from fractions import Fraction

import paretosat as ps


def points(found):
    return sorted(point.objectives for point in found)


def solved_front(model, **options):
    result = ps.solve(model, **options).result()
    assert result.status in ("complete", "infeasible")
    return points(result)


def exact_front(model):
    return [tuple(map(Fraction, point)) for point in solved_front(model, backend="sat", workers=1)]
