"""A back end of a user's own, which lists every solution."""

import paretosat as ps
from tests.support.dominance import within
from tests.support.lowered import feasible


class Listing(ps.BaseSolver):
    """Implements only `find`, and gives the worst solution allowed, so that drivers must climb."""

    def __init__(self, problem):
        super().__init__(problem)
        self.solutions = [problem.solution(values) for values in feasible(problem)]
        self.solutions.sort(key=lambda solution: -sum(solution.point))

    def find(self, box):
        for solution in self.solutions:
            point = solution.point
            if within(point, box) and not any(within(other, point) for other in self.excluded):
                return solution
        return None
