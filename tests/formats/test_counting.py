"""The quick count refuses a file just past a limit, and passes one that is at it."""

import random

import pytest

import paretosat as ps
from paretosat.formats import sizes
from paretosat.formats.clauses import counting
from paretosat.formats.source import Source
from paretosat.model import limits


def clause_lines(draw, rows):
    for row in rows:
        head = draw.choice(["h", "0", "99", "o1 0", "o2 99", "o 1 99", "o 10 1.5"])
        yield f"{head} " + draw.choice([" ", "\t", "\xa0", "\n"]).join([*map(str, row), "0"])
        yield draw.choice(["", "c 99 99 99 o 0" * 3, " c ≥", "p wcnf 99 99 0"])


def opb_lines(draw, rows):
    yield "min : ; max:;"
    for row in rows:
        forms = ["+1 ~x{}", "- x{}", "1e-3*x{}", "-x{}", "2\nx{}"]
        terms = " ".join(draw.choice(forms).format(abs(literal)) for literal in row)
        yield terms + draw.choice([">= 1;", " ≠ 0 ;", "=1;;", "≤-1;"])
        yield draw.choice(["", "* 1 y >= 1; " * 3])


@pytest.mark.parametrize("seed", range(15))
@pytest.mark.parametrize(
    ("check", "lines"), [(counting.check_clauses, clause_lines), (counting.check_opb, opb_lines)]
)
def test_the_counts_are_exact_wherever_the_text_is_cut(monkeypatch, seed, check, lines):
    draw = random.Random(seed)
    rows = [draw.choices([1, -2, 3, -10, 12], k=draw.randint(1, 12)) for _ in range(6)]
    text, size = "\n".join(lines(draw, rows)), draw.choice([7, 19, 999])
    source = Source("file", "", text)
    counts = {"CONSTRAINTS": len(rows), "NONZEROS": sum(map(len, rows)), "VARIABLES": 12}
    monkeypatch.setattr(sizes, "_PIECE", size)
    for kind, count in counts.items():
        monkeypatch.setattr(limits, f"MOST_{kind}", count)
    check(source)
    if check is counting.check_opb:
        counts["VARIABLES"] = len({literal for row in rows for literal in row})
        monkeypatch.setattr(limits, "MOST_VARIABLES", counts["VARIABLES"])
        check(source)
    else:
        del counts["VARIABLES"]
    for kind, count in counts.items():
        with monkeypatch.context() as patch:
            patch.setattr(limits, f"MOST_{kind}", count - 1)
            with pytest.raises(ps.InputError, match=kind.lower()):
                check(source)


@pytest.mark.parametrize("literal", ["2000001", "-10000000"])
def test_a_variable_number_past_the_limit_is_found_with_its_line(literal):
    text = f"c\nh 1 -2000000 0\no 1 7777777 {literal} 0\n" + "c padding\n" * 400_000
    with pytest.raises(ps.InputError, match=f"line 3: variable {literal.lstrip('-')} is past"):
        counting.check_clauses(Source("file", "", text))


@pytest.mark.parametrize(
    ("extension", "row"), [("mcnf", "o1 1 1 0\n"), ("wcnf", "1 1 0\n"), ("opb", "1 x1 >= 1;\n")]
)
def test_a_file_is_counted_before_it_is_parsed(tmp_path, monkeypatch, extension, row):
    monkeypatch.setattr(limits, "MOST_CONSTRAINTS", 9)
    for name in f"a.{extension}", "a":
        (tmp_path / name).write_text(row + "?\n" + row * 9)
        with pytest.raises(ps.InputError, match="past the limit of 9 constraints"):
            ps.load(tmp_path / name)
