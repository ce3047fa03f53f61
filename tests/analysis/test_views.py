import sys
from decimal import Decimal

import pytest

import paretosat as ps
from tests.support.results import result_of_rows


def test_the_notebook_table_keeps_text_as_text_and_is_short():
    solutions = [{"<i>": "</td>&"}] * 50
    rows = [(x, -x) for x in range(50)]
    names = ["<script>", "b"]
    result = result_of_rows(rows, ["min"] * 2, names=names, solutions=solutions, status="stopped")
    page = result._repr_html_()
    assert "&lt;script&gt; (min)" in page
    assert "&lt;i&gt;: &lt;/td&gt;&amp;" in page
    assert page.count("<tr>") == 21
    assert "partial: the run stopped with 50 points" in page


@pytest.mark.parametrize(
    ("value", "dtype"),
    [(3, "int64"), (Decimal("0.1"), "float64"), (2**63, "O"), (Decimal("1." + "1" * 20), "O")],
)
def test_an_array_loses_no_digit(value, dtype):
    array = result_of_rows([(value, 1)], ["min", "max"]).to_numpy()
    assert (array.dtype, array.shape) == (dtype, (1, 2))
    assert str(array[0, 0]) == str(value)


def test_an_empty_result_keeps_its_columns():
    assert result_of_rows([], ["min", "max"]).to_numpy().shape == (0, 2)


def test_a_frame_has_objectives_then_variables_and_can_be_compared():
    pytest.importorskip("pandas")
    solutions = [{"crew": 2, "take": [1, 0], "engine": "solid"}]
    rows = [(4, 10**400)]
    result = result_of_rows(rows, ["min", "max"], names=["crew", "b"], solutions=solutions)
    frame = result.to_pandas()
    assert list(frame.columns) == ["crew", "b", "solution.crew", "take[0]", "take[1]", "engine"]
    assert frame.values.tolist() == [[4, 10**400, 2, 1, 0, "solid"]]
    assert ps.compare(result, frame[["b", "engine", "crew"]])[0].share == 1


def test_without_pandas_the_error_says_how_to_get_it(monkeypatch):
    monkeypatch.setitem(sys.modules, "pandas", None)
    with pytest.raises(ImportError, match="pip install pandas"):
        result_of_rows([], ["min"]).to_pandas()
