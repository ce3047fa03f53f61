"""The report, driven in a browser."""

import csv
from decimal import Decimal
from pathlib import Path

import pytest
from selenium.webdriver import Keys

import paretosat as ps
from tests.reporting.browser import Browser
from tests.reporting.results import result_of

INSTANCES = Path(__file__).resolve().parents[2] / "instances"


@pytest.fixture(scope="module")
def browser():
    browser = Browser()
    yield browser
    browser.driver.quit()


@pytest.fixture
def show(browser, tmp_path):
    def show(result, **options):
        ps.report(result, tmp_path / "report.html", **options)
        browser.open(tmp_path / "report.html")

    yield show
    assert browser.complaints() == []


def type_into(box, text):
    box.send_keys(Keys.CONTROL, "a", Keys.NULL, text)


def spot(browser, x, y):
    """Where Plotly itself puts a point of the first panel, and the alpha painted there."""
    browser.settle()
    script = """const {xaxis, yaxis} = document.querySelector('#scatter > div')._fullLayout;
        const [x, y] = [xaxis, yaxis].map((axis, at) => axis._offset + axis.l2p(arguments[at]));
        const cloud = document.querySelector('#scatter canvas').getContext('2d');
        return [[x, y], cloud.getImageData(x, y, 1, 1).data[3]]"""
    place, alpha = browser.run(script, x, y)
    assert alpha > 0
    return place


def test_clicking_filtering_and_downloading_keep_numbers_exact_and_text_text(
    browser, show, tmp_path
):
    big, name = 10**25, "</script><!--<img src=x onerror=alert(1)>"
    options = ["=1+1", 'a,"é"', "<b>x</b>"]
    points = {
        (big, Decimal("0.1")): {"take": [0, 0], name: options[0], "shift": -1},
        (big + 1, Decimal("0.3")): {"take": [1, 0], name: options[1], "shift": -1},
        (big + 2, Decimal("0.35")): {"take": [0, 1], name: options[2], "shift": -1},
    }
    show(result_of(points, ["max", "min"], ["@value", "</script><i>"]), title=name)
    assert browser.texts("h1, #status") == [name, "Complete front"]
    assert browser.texts(".ytitle")[0].startswith("</script><i>")
    assert browser.texts("#table td:last-child") == ["finds it", "never finds it", "finds it"]

    browser.mouse("#scatter", spot(browser, 0, 0.1))
    browser.wait(lambda: str(big) in browser.texts("#solution td"))
    browser.mouse("#scatter", spot(browser, 1, 0.3))
    browser.wait(lambda: browser.texts(".better, .worse") == ["+1 better", "+0.2 worse"])
    assert browser.texts("#solution .values td, .chips span") == [name, *options[:2], "take[0]"]

    type_into(browser.find(".ends input:last-child"), str(big + 1))
    assert browser.texts("#table td:nth-child(2)") == [str(big + 1), str(big)]
    assert browser.texts(".decision > :last-child") == ["50%", "50%", "always", "never"]
    browser.find("#table th:nth-child(3) button").click()
    where = {"behavior": "allow", "downloadPath": str(tmp_path)}
    browser.driver.execute_cdp_cmd("Browser.setDownloadBehavior", where)
    browser.find("#download").click()
    saved = tmp_path / "front.csv"
    browser.wait(lambda: saved.exists() and saved.stat().st_size)
    assert list(csv.reader(saved.read_text(encoding="utf-8-sig").splitlines())) == [
        ["'@value", "</script><i>", "take[0]", "take[1]", name, "shift"],
        [str(big), "0.1", "0", "0", "'=1+1", "-1"],
        [str(big + 1), "0.3", "1", "0", options[1], "-1"],
    ]
    assert browser.texts("img") == []

    browser.find("#reset").click()
    (x, y), (far_x, far_y) = spot(browser, 1, 0.3), spot(browser, 2, 0.35)
    browser.mouse("#scatter", (x - 40, y + 40), (far_x + 10, far_y - 10))
    browser.wait(
        lambda: browser.run(
            "return document.querySelector('#scatter > div').layout.xaxis.range[0] > 0"
        )
    )
    browser.mouse("#scatter", spot(browser, 2, 0.35))
    browser.wait(lambda: browser.texts(".better, .worse") == ["+2 better", "+0.25 worse"])


def test_a_drag_along_an_axis_filters_and_queens_stand_on_their_squares(browser, show):
    model = ps.load(INSTANCES / "queens-8x3.json")
    result = ps.solve(model, backend="sat", workers=1).result()
    show(result, model=model)
    browser.mouse("#parallel", (60, 50), (60, 179))  # the better half of the first axis
    values = sorted((point.objectives[0] for point in result), reverse=True)
    kept = [str(value) for value in values if 2 * value > values[0] + values[-1]]
    browser.wait(lambda: browser.texts("#table td:nth-child(2)") == kept)

    best = max(result, key=lambda point: point.objectives)
    browser.mouse("#scatter", spot(browser, *best.objectives[:2]))
    script = """return [...document.querySelectorAll('.piece')]
        .map((piece) => piece.transform.baseVal[0].matrix).map(({e, f}) => [f, e])"""
    squares = browser.wait(lambda: browser.run(script))
    assert squares == [list(square) for square in enumerate(best.solution["column"])]


def test_one_objective_an_empty_front_and_a_gap(browser, show):
    show(result_of({(7,): {"crew": 3}}, ["min"]))
    assert browser.texts("#solution td") == ["f1", "7", "crew", "3"]
    conflict = ps.Conflict(("budget",), (), True)
    show(result_of({}, ["min", "max"], status="infeasible", conflict=conflict))
    assert browser.texts("#status, #empty li") == ["Infeasible", "budget"]
    show(result_of({(1, 2): {}, (2, 1): {}}, ["min", "min"], status="stopped", gap=0.05))
    assert browser.texts("#status, #figures div:last-child dd") == ["Partial front", "5%"]
    assert "may not be the whole front" in browser.find("#support").text
