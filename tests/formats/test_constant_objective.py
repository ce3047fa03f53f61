"""A file's own objective that says nothing, beside those that are added to it."""

import pytest

import paretosat as ps


@pytest.mark.parametrize(
    ("own", "is_constant"), [("", True), ("0 a", True), ("7 one", True), ("a", False)]
)
def test_it_still_counts_with_a_notice(own, is_constant, tmp_path, caplog):
    path = tmp_path / "plan.lp"
    path.write_text(
        f"Minimize\n own: {own}\nSubject To\n a + b + one >= 2\nBounds\n one = 1\nBinary\n a b\nEnd"
    )
    model = ps.load(path, minimize=["a", "b"])
    assert [each.name for each in model.objectives] == ["own", "a", "b"]
    assert ("line 2: the file's own objective is empty" in caplog.text) == is_constant
