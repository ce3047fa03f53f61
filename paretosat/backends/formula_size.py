"""About how large the formula of `sat` would be, without writing it. This imports no solver."""

from paretosat.backends.structure import reaches
from paretosat.lowering.builder import SMALL_DOMAIN
from paretosat.lowering.problem import Linear, Problem, Terms

# An adder takes 14 clauses for each bit that is set, and about half of them are.
_CLAUSES_PER_BIT = 7
# A margin below the limits of the other back ends, which are near 2^60.
_SURELY_FITS = 2**56


def clause_count(problem: Problem) -> int:
    """The clauses beyond the problem's own, if every sum takes its smallest encoding."""
    widths = [high - low for low, high in problem.bounds]
    digits = [width.bit_length() for width in widths]

    def bits(terms: Terms) -> int:
        return sum([digits[variable] * weight.bit_length() for variable, weight in terms])

    def all_different(operands: tuple[Linear, ...]) -> int:
        values = [widths[variable] + 1 for each in operands for variable, _ in each.terms]
        if len(values) <= len(operands) and max(values, default=0) <= SMALL_DOMAIN:
            return sum(values)
        return 2 * len(operands) * sum([bits(each.terms) for each in operands])

    count = sum(map(bits, problem.objectives)) + sum([bits(row.terms) for row in problem.rows])
    count += sum(map(all_different, problem.all_different))
    for lookup in problem.lookups:
        count += len(lookup.table) * (1 + digits[lookup.target])
    for product in problem.products:
        factors = [problem.span(each.terms) for each in (product.left, product.right)]
        narrow = min((high - low).bit_length() for low, high in factors)
        count += narrow * (bits(product.left.terms + product.right.terms) + digits[product.target])
    for maximum in problem.maxima:
        count += 3 * sum([digits[maximum.target] + bits(each.terms) for each in maximum.operands])
    for function in problem.piecewise:
        variables = function.target, *function.arguments
        count += 2 * len(function.pieces.intercepts) * sum([digits[v] for v in variables])
    return _CLAUSES_PER_BIT * count


def may_pass_64_bits(problem: Problem) -> bool:
    """Whether its numbers may be too large for the other back ends, once they have rewritten it."""
    largest = max(reach for _, reach in reaches(problem))
    for function in problem.piecewise:
        pieces = function.pieces
        row = max(map(abs, pieces.intercepts), default=0)
        for variable, slopes in zip(function.arguments, pieces.slopes, strict=True):
            row += max(map(abs, slopes), default=0) * max(1, *map(abs, problem.bounds[variable]))
        largest = max(largest, row)
    # A variable may become a sum over all its values, and a product may have two such factors.
    values = [len(lookup.table) for lookup in problem.lookups]
    growth = max([SMALL_DOMAIN if problem.all_different else 1, *values])
    return largest * growth ** (2 if problem.products else 1) > _SURELY_FITS
