import json
from decimal import Decimal

import pytest

import paretosat as ps
from paretosat.errors import InputError

KNAPSACK = {
    "problem": "knapsack",
    "profits": [[3, 1], [1, 2]],
    "weights": [[1, 1]],
    "capacities": [1],
}
TEXT = json.dumps(KNAPSACK | {"names": ["coût", "価値"]}, indent=1, ensure_ascii=False)


def changed(**members):
    return json.dumps(KNAPSACK | members)


def front(model):
    return sorted(point.objectives for point in ps.solve(model, backend="sat"))


@pytest.mark.parametrize("newline", ["\n", "\r\n", "\r"])
@pytest.mark.parametrize("mark", ["", "\ufeff"])
@pytest.mark.parametrize("encoding", ["utf-8", "utf-16-le", "utf-16-be", "utf-32-le"])
def test_a_file_reads_the_same_however_it_was_saved(tmp_path, encoding, mark, newline):
    path = tmp_path / "saved.txt"
    path.write_bytes((mark + TEXT.replace("\n", newline)).encode(encoding))
    model = ps.load(path)
    assert [objective.name for objective in model.objectives] == ["coût", "価値"]
    assert front(model) == [(1, 2), (3, 1)]


def test_decimals_are_read_exactly(tmp_path):
    path = tmp_path / "decimals.json"
    path.write_text(changed(profits=[[0.1, 0.2]], weights=[[0.1, 0.2]], capacities=[0.3]))
    assert front(ps.load(path)) == [(Decimal("0.3"),)]


def test_digits_beyond_a_float_are_kept(tmp_path):
    path = tmp_path / "decimals.json"
    text = changed(profits=[[1, 2]], weights=[[1, 1.4142135623731]], capacities=["here"])
    path.write_text(text.replace('"here"', "2.4142135623730999999999"))
    assert front(ps.load(path)) == [(2,)]


@pytest.mark.parametrize(
    ("content", "message"),
    [
        ("", "it is empty"),
        ("hello", "line 1, column 1: not valid JSON"),
        ('{"problem":\n "knapsack",}', "line 2, column"),
        (changed()[:-9], "not valid JSON"),
        ('{"type": "start"}\n{"type": "end"}', "it is a result file, not an instance"),
        ("[]", "expected an object in { }, found a list"),
        ("[" * 100_000, "nested too deeply"),
        ("{}", 'the key "problem" is missing'),
        ('{"problem": "rooks"}', 'the key "scores" is missing'),
        ('{"problem": "rooks", "problem": "queens"}', 'the key "problem" is given twice'),
        (changed(problem="knapsak"), 'problem: unknown value "knapsak"; did you mean "knapsack"?'),
        (changed(capacity=[1]), 'unknown key "capacity"; did you mean "capacities"?'),
        (changed(**{"\x1b[2J\n": 1}), r'unknown key "\x1b[2J\n"'),
        (changed(profits=[]), "profits: the list is empty"),
        (changed(profits=[3, 1]), "profits[0]: expected a list in [ ], found 3"),
        (changed(profits=[[3, 1], [1]]), "profits[1]: expected 2 entries"),
        (changed(weights=[[1, True]]), "weights[0][1]: expected a number, found true"),
        (changed(weights=[[1, None]]), "weights[0][1]: expected a number, found null"),
        (changed(weights=[["1", 1]]), 'weights[0][0]: expected a number, found "1"'),
        (changed(capacities=[float("nan")]), "capacities[0]: expected a finite number, found NaN"),
        (changed(capacities=[float("inf")]), "expected a finite number, found Infinity"),
        (changed(capacities=[1, 1]), "capacities: expected 1 entry, one for each row of weights"),
        (changed().replace("3", "1e999999999"), "1e999999999 has more than 100,000 digits"),
        (changed(sense="minimise"), 'sense: unknown value "minimise"; did you mean "min"?'),
        (changed(sense=["min"]), "sense: expected 2 entries, one for each objective, found 1"),
        (changed(names=["a", "a"]), 'names[1]: the name "a" is given twice'),
        (changed(names=["a", 2]), "names[1]: expected text in quotes, found 2"),
        ('{"problem": "rooks", "scores": [[[1, 2]]]}', "scores[0][0]: expected 1 entry"),
        (b'{\n"names": ["co\xfbt"]}', "line 2: byte 0xfb is not UTF-8 text"),
    ],
    ids=lambda value: ascii(value)[:30],
)
def test_a_fault_is_named_in_one_line_with_the_file(tmp_path, content, message):
    path = tmp_path / "bad.json"
    path.write_bytes(content if isinstance(content, bytes) else content.encode())
    with pytest.raises(InputError) as caught:
        ps.load(path)
    assert str(caught.value).startswith(str(path))
    assert message in str(caught.value)
    assert str(caught.value).isprintable()


def test_a_missing_file_and_a_folder_are_input_errors(tmp_path):
    for path in (tmp_path / "absent.json", tmp_path):
        with pytest.raises(InputError, match="cannot read it"):
            ps.load(path)
