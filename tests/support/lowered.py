"""The solutions of a lowered problem, by trying every assignment."""

from itertools import product


def value(terms, values, constant=0):
    return constant + sum(weight * values[variable] for variable, weight in terms)


def holds(problem, values):
    def true(literal):
        return values[literal] == 1 if literal >= 0 else values[~literal] == 0

    def of(linear):
        return value(linear.terms, values, linear.constant)

    def within(row):
        total = value(row.terms, values)
        return (row.low is None or row.low <= total) and (row.high is None or total <= row.high)

    return (
        all(within(row) for row in problem.rows if row.condition is None or true(row.condition))
        and all(any(map(true, clause)) for clause in problem.clauses)
        and all(len(set(map(of, group))) == len(group) for group in problem.all_different)
        and all(values[p.target] == of(p.left) * of(p.right) for p in problem.products)
        and all(values[m.target] == max(map(of, m.operands)) for m in problem.maxima)
        and all(
            values[entry.target]
            == entry.table[values[entry.index] - problem.bounds[entry.index][0]]
            for entry in problem.lookups
        )
    )


def feasible(problem):
    """The values of all the variables in each solution."""
    domains = [range(low, high + 1) for low, high in problem.bounds]
    return [values for values in product(*domains) if holds(problem, values)]


def brute_force(problem):
    """The point of every solution, by the values of the user's variables."""
    return {
        values[: problem.decisions]: tuple(value(terms, values) for terms in problem.objectives)
        for values in feasible(problem)
    }
