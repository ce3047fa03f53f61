"""Small random models that use every construct, written as source for `brute_force`."""

from decimal import Context
from fractions import Fraction
from math import prod

from tests.support.brute_force import PLAIN, Case, Variable

RELATIONS = ("<=", "<", ">=", ">", "==", "!=")
OPTIONS = ("red", "green", "blue", "grey")


def as_decimal(number):
    return Context(prec=500).divide(number.numerator, number.denominator)


def source(number):
    if number.denominator == 1:
        return f"({int(number)})"
    return f"decimal('{as_decimal(number)}')"


def listed(texts):
    return f"[{', '.join(texts)}]"


class Writer:
    def __init__(self, random):
        self.random = random
        self.numbers = random.choice(["small", "decimal", "decimal", "large", "nested", "huge"])
        self.variables, self.bools, self.integers, self.choices = [], [], [], []
        self.domains = {}

    def declare(self, kind, values, size=None):
        name = f"{kind[0]}{len(self.variables)}"
        self.variables.append(Variable(name, kind, list(values), size))
        names = [name] if size is None else [f"{name}[{i}]" for i in range(size)]
        {"bool": self.bools, "integer": self.integers, "choice": self.choices}[kind].extend(names)
        self.domains |= dict.fromkeys(names, self.variables[-1].values)
        return names

    def declare_any(self, room):
        """One more variable or array, with at most `room` settings."""
        random = self.random
        kind = random.choice(["bool", "integer", "integer", "choice"])
        count = 2 if kind == "bool" else min(room, random.choice([1, 2, 3, 3, 4, 4]))
        size = random.choice([None, *[n for n in (1, 2, 3) if count**n <= room]])
        if kind == "bool":
            return self.declare(kind, [False, True], size)
        if kind == "choice":
            return self.declare(kind, random.sample(OPTIONS, count), size)
        low, step = random.randint(-3, 2), random.choice([1, 1, 1, 2, 3])
        if self.numbers == "decimal" and random.random() < 0.4:
            low, step = Fraction(random.randint(-9, 9), 4), Fraction(random.choice([1, 3]), 2)
        if self.numbers == "huge" and random.random() < 0.2:
            low = random.choice([-(10**12), 2**63])
        if self.numbers == "nested" and random.random() < 0.4:
            low = random.choice([-1, 1]) * 10 ** random.randint(6, 11)
        return self.declare(kind, [low + step * i for i in range(count)], size)

    def value(self, text, assignment=None):
        return eval(text, PLAIN, assignment or self.assignment())

    def assignment(self):
        return {v.name: self.random.choice(v.settings()) for v in self.variables}

    def several(self, write, depth, least=1, most=3):
        return listed(write(depth - 1) for _ in range(self.random.randint(least, most)))

    def number(self, outermost=False):
        """A "large" number stays out of products, so that its model fits in 64 bits."""
        random = self.random
        small = random.randint(-5, 9)
        if self.numbers == "decimal" and random.random() < 0.5:
            spelling = random.choice(["decimal", "floating"])
            return f"{spelling}('{random.randint(-30, 30) / random.choice([4, 10, 100])}')"
        if self.numbers == "large" and outermost and random.random() < 0.6:
            return f"({random.randint(-3, 3) * random.choice([2**31, 10**10]) + small})"
        if self.numbers == "nested" and random.random() < 0.3:
            return f"({random.randint(-40, 40) * 10 ** random.randint(6, 11) + small})"
        if self.numbers == "huge" and random.random() < (0.5 if outermost else 0.1):
            vast = random.choice([2**45, 2**53, 2**56, 2**63, 10**25])
            return f"({random.choice([-1, 1]) * vast + small})"
        return f"({small})"

    def scalar(self):
        return self.random.choice(self.bools + self.integers)

    def linear(self, depth, outermost=False):
        count = self.random.randint(1, 4)
        weights = [self.number(outermost) for _ in range(count)]
        terms = [self.term(depth - 1) for _ in range(count)]
        if self.random.random() < 0.5:
            return f"(dot({listed(weights)}, {listed(terms)}) - {self.number(outermost)})"
        products = listed(f"{w} * {term}" for w, term in zip(weights, terms, strict=True))
        return f"({self.number(outermost)} + sum({products}))"

    def term(self, depth):
        if depth <= 0:
            return self.scalar()
        below = depth - 1
        return self.random.choice(
            [
                self.scalar,
                lambda: self.linear(depth),
                lambda: self.condition(below),
                lambda: self.lookup(below),
                lambda: f"({self.term(below)} * {self.term(below)})",
                lambda: f"(({self.number()} - {self.scalar()}) ** {self.random.randint(0, 3)})",
                lambda: f"abs({self.term(below)} - {self.term(below)})",
                lambda: f"(-{self.term(below)})",
                lambda: f"maximum({self.several(self.operand, depth)})",
                lambda: f"minimum({self.several(self.operand, depth)})",
            ]
        )()

    def operand(self, depth):
        return self.number() if self.random.random() < 0.2 else self.term(depth)

    def lookup(self, depth):
        random = self.random
        narrow = [name for name, values in self.domains.items() if len(values) <= 5]
        if not narrow:
            return self.scalar()
        indices = [(name, self.domains[name]) for name in random.choices(narrow, k=2)]
        if random.random() < 0.3:
            indices[0] = f"({self.condition(depth)} + 2 * {self.condition(0)})", range(4)
        indices = indices[: random.choice([1, 1, 2])]
        plain = random.random() < 0.7

        def table(levels):
            if not levels:
                return self.number() if plain else self.operand(0)
            keys = list(levels[0][1])
            if keys == list(range(len(keys))):
                return listed(table(levels[1:]) for _ in keys)
            keys = [repr(key) if isinstance(key, str) else source(key) for key in keys]
            return "{" + ", ".join(f"{key}: {table(levels[1:])}" for key in keys) + "}"

        return f"lookup({table(indices)}, {', '.join(index for index, _ in indices)})"

    def comparison(self, left):
        """Against a value that it takes, since faults hide at the edge."""
        return f"({left} {self.random.choice(RELATIONS)} {source(self.value(left))})"

    def on_choices(self):
        random = self.random
        name, relation = random.choice(self.choices), random.choice(["==", "!="])
        options = self.domains[name]
        return random.choice(
            [
                f"({name} {relation} {random.choice(options)!r})",
                f"({name} {relation} {random.choice(self.choices)})",
                f"among({name}, {random.sample(options, random.randint(0, len(options)))})",
                f"all_different({listed(random.sample(self.choices, min(3, len(self.choices))))})",
            ]
        )

    def condition(self, depth):
        random, below = self.random, depth - 1
        writers = [
            lambda: self.comparison(self.term(depth)),
            lambda: f"({self.term(depth)} {random.choice(RELATIONS)} {self.term(depth)})",
        ]
        writers += [lambda: random.choice(self.bools)] * bool(self.bools)
        writers += [self.on_choices] * bool(self.choices)
        if depth > 0:
            writers += [
                lambda: f"({self.condition(below)} {random.choice('&|^')} {self.condition(below)})",
                lambda: f"negated({self.condition(below)})",
                lambda: f"implies({self.condition(below)}, {self.condition(below)})",
                lambda: f"all_of({self.several(self.condition, depth, least=0)})",
                lambda: f"any_of({self.several(self.condition, depth, least=0)})",
                lambda: f"all_different({self.several(self.operand, depth + 1, least=2)})",
            ]
        return random.choice(writers)()

    def anything(self, room):
        """Declares variables, and gives the constraints and a writer of objectives."""
        random = self.random
        if room >= 100 and self.numbers != "large" and random.random() < 0.15:
            # Past 64 and 256 values, a variable is encoded and lowered in other ways.
            low = random.randint(-200, 5)
            self.declare("integer", range(low, low + random.choice([70, 260])))
            self.declare("bool", [False, True])
            return [], lambda: self.linear(random.randint(1, 2), outermost=True)
        while (left := room // prod(len(v.settings()) for v in self.variables)) >= 2:
            self.declare_any(left)
        if not self.bools + self.integers:
            self.declare("integer", [random.randint(-2, 2)])
        return [], lambda: self.linear(random.randint(1, 3), outermost=True)

    def knapsack(self, room):
        random = self.random
        take = self.declare("bool", [False, True], room.bit_length() - 1)

        def total():
            return f"dot({listed(self.number(outermost=True) for _ in take)}, b0)"

        rows = []
        for _ in range(random.randint(1, 2)):
            weights = [random.randint(0, 12) for _ in take]
            rows.append(f"dot({weights}, b0) <= {sum(weights) // 2}")
        return rows, total

    def assignment_problem(self, room):
        rows = 4 if room >= 100 else 3
        columns = rows + (self.random.random() < 0.3)
        names = self.declare("integer", range(columns), rows)
        constraints = ["all_different(i0)"]
        if self.random.random() < 0.4:
            diagonals = listed(f"{name} + {row}" for row, name in enumerate(names))
            constraints.append(f"all_different({diagonals})")

        def total():
            tables = [listed(self.number(outermost=True) for _ in range(columns)) for _ in names]
            return " + ".join(f"lookup({t}, {n})" for t, n in zip(tables, names, strict=True))

        return constraints, total


def case(random):
    writer = Writer(random)
    count = random.choice([1, 2, 2, 2, 3, 3, 3, 4, random.randint(5, 10), 10])
    # With many objectives nearly every solution is on the front, and boxes multiply.
    room = 150 if count <= 3 else 32 if count == 4 else 8
    families = [writer.anything] * 4 + [writer.knapsack]
    families += [writer.assignment_problem] * (count <= 4)
    constraints, objective = random.choice(families)(room)

    witness = writer.assignment()
    for _ in range(random.randint(0, 1 if constraints else 3)):
        if random.random() < 0.3:
            text = writer.comparison(writer.linear(random.randint(1, 2), outermost=True))
        else:
            text = writer.condition(random.randint(1, 2))
        # Left to chance, most models would have no solution.
        keep = writer.value(text, witness) or random.random() < 0.1
        constraints.append(text if keep else f"negated({text})")

    all_solutions = random.random() < 0.4
    if all_solutions and random.random() < 0.25:
        texts = [writer.number()] * count  # so that every solution is listed
    else:
        texts = [objective() for _ in range(count)]
    objectives = [(random.choice(["min", "max"]), text) for text in texts]
    bounds = {
        place: writer.value(text, witness) + random.choice([0, 0, 1, Fraction(-1, 8)])
        for place, text in enumerate(texts)
        if random.random() < 0.4 / count
    }
    huge = writer.numbers in ("nested", "huge")
    return Case(writer.variables, constraints, objectives, bounds, all_solutions, huge)
