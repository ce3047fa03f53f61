"""Linear rows take short cuts from the file to the problem. Each must change nothing."""

import gc
import random
from copy import deepcopy
from fractions import Fraction
from itertools import product
from operator import eq, ge, le, mul

import pytest

import paretosat as ps
from paretosat.errors import InputError, SolverError
from paretosat.lowering.lower import lower
from paretosat.lowering.problem import total
from paretosat.model.evaluate import Evaluator
from paretosat.model.expressions import Sum
from paretosat.model.fingerprint import fingerprint
from paretosat.model.model import origin, scalars

DOMAINS = {"a": (0, 1), "e1": (-1, 2), "x[i-1]": (2, 2), "x[k:2]": (0, 2)}
NUMERALS = {"": 1, "3 ": 3, "2": 2, "25e-1 ": Fraction(5, 2), "1e+1 ": 10, "0 ": 0}
NUMERALS["0.10000000000000001 "] = Fraction(1, 10)
RELATIONS = {"<=": le, ">=": ge, "=": eq}


def load(tmp_path, text, name="model.lp"):
    (tmp_path / name).write_text(text)
    return ps.load(tmp_path / name)


def random_sum(draw):
    """Its text, and the weight of each variable."""
    text, weights = "", dict.fromkeys(DOMAINS, 0)
    for name in draw.choices(list(DOMAINS), k=draw.randint(1, 5)):
        sign = draw.choice(["+", "-", " + ", "\n - "])
        numeral = draw.choice([each for each in NUMERALS if (each, name) != ("2", "e1")])
        text += f"{sign}{numeral}{name}"
        weights[name] += NUMERALS[numeral] * (-1 if "-" in sign else 1)
    return text.removeprefix("+"), list(weights.values())


@pytest.mark.parametrize("seed", range(60))
def test_rows_mean_what_the_text_says(seed, tmp_path, monkeypatch):
    draw = random.Random(seed)
    text, rows = "max\n f: a + 1.5 e1 - 2 x[i-1] + 3 x[k:2]\nst\n", []
    for count in range(3):
        (terms, weights), side = random_sum(draw), draw.randint(-2, 4)
        relation = draw.choice(list(RELATIONS))
        text += f" r{count}: {terms} {relation} {side}\n"
        rows.append((weights, RELATIONS[relation], side))
    text += "bounds\n" + "".join(f" {a} <= {x} <= {b}\n" for x, (a, b) in DOMAINS.items())
    model = load(tmp_path, f"{text}gen\n {' '.join(DOMAINS)}\nend\n")
    evaluator, lowered, hashed = Evaluator(model), lower(model), fingerprint(model)
    for values in product(*(range(low, high + 1) for low, high in DOMAINS.values())):
        broken = [not holds(sum(map(mul, row, values)), side) for row, holds, side in rows]
        if any(broken):
            with pytest.raises(SolverError, match=f"'r{broken.index(True)}'"):
                evaluator.objectives(values)
            continue
        value = sum(map(mul, [1, Fraction(3, 2), -2, 3], values))
        assert evaluator.objectives(values) == (value,)
        assert lowered.scales[0].to_user(total(lowered.problem.objectives[0], values)) == value
    monkeypatch.setattr(Sum, "indices", lambda _: None)  # Every sum then goes the general way.
    assert (lower(model), fingerprint(model)) == (lowered, hashed)


@pytest.mark.parametrize(
    ("name", "text"),
    [
        ("model.lp", "min\n f: x + y\nst\n a: N x - N y <= 1\n b: N y <= N\nbin\n x y\nend\n"),
        ("model.mps", "ROWS\n n f\n L a\nCOLUMNS\n x a N\n y a N\n z a -N\nRHS\n a N\nENDATA\n"),
    ],
)
def test_a_noisy_number_is_counted_each_time(name, text, tmp_path, caplog):
    load(tmp_path, text.replace("N ", "# ").replace("N\n", "#\n").replace("#", f"{0.1:.17g}"), name)
    assert "float noise was removed from 4 numbers" in caplog.text


PLAIN = ["3", "12", "0", "0.25", "7.", ".5", "1e+1", "25e-1", "2.7182818284590452"]
PLAIN += ["0.10000000000000001", "0.33333333333333331", "5.5511151231257827e-17", "4.9999999999999"]
SLIPS = ["", "\n", " ", "+", "-", " + ", ":", "=", "->", "inf", "e", "1", ".", "[", "\nbin", "٣"]


def random_file(draw):
    """Rows in the styles of several writers, and now and then a slip."""
    names, after_sign = ["a", "b", "e1", "x[i-1]", "gen_2", "y.z"], draw.choice(["", " "])
    text = "st\n"
    for count in range(draw.randint(1, 5)):
        terms = [
            f"{draw.choice('++-')}{after_sign}{draw.choice([*PLAIN, '', ''])} {name}"
            for name in draw.sample(names, draw.randint(1, 4))
        ]
        joined = draw.choice([" ", "\n", "\n "]).join(terms).removeprefix(draw.choice(["", "+"]))
        side = draw.choice(["", "+", "-"]) + draw.choice(PLAIN)
        text += f" r{count}: {joined} {draw.choice(['<=', '<=', '>=', '='])} {side}\n"
    for _ in range(draw.choice([0, 0, 1, 2])):
        at = draw.randrange(3, len(text))
        text = text[:at] + draw.choice(SLIPS) + text[at + draw.randint(0, 2) :]
    bounds = "".join(f" {name} <= 3\n" for name in names if draw.random() < 0.8)
    integers = " ".join(name for name in names if draw.random() < 0.9)
    return f"max\n f: b + 2 a\n{text}\nbounds\n{bounds}gen\n {integers}\nend\n"


def test_plain_rows_are_read_as_the_general_parser_reads_them(tmp_path, monkeypatch, caplog):
    def outcome(text):
        caplog.clear()
        try:
            model = load(tmp_path, text)
        except InputError as error:
            return str(error)
        rows = [(each.name, repr(each.condition)) for each in model.constraints]
        return fingerprint(model), rows, origin(model).bound_reasons, caplog.messages

    texts = [random_file(random.Random(seed)) for seed in range(400)]
    quick = list(map(outcome, texts))
    monkeypatch.setattr("paretosat.formats.linear.lp.read_plain_rows", lambda _: 0)
    assert list(map(outcome, texts)) == quick


def test_a_copy_of_a_row_follows_its_new_variables():
    old, new = ps.Model(), ps.Model()
    x, y = old.bools("x", 2)
    row = x + 2 * y <= 1
    assert row.difference.indices() == (0, 1)
    new.bools("x", 3)
    copy = deepcopy(row, {id(x): scalars(new)[2], id(y): scalars(new)[0]})
    assert copy.difference.indices() == (2, 0)


def test_the_collector_runs_again_after_a_refusal(tmp_path):
    with pytest.raises(InputError):
        load(tmp_path, "min\n x +\nend\n")
    assert gc.isenabled()
