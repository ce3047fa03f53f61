"""The report, driven in a browser."""

import csv
from contextlib import nullcontext
from dataclasses import replace
from decimal import Decimal

import pytest
from selenium.webdriver import Keys
from selenium.webdriver.support.select import Select

import paretosat as ps
from tests.support.browser import Browser
from tests.support.paths import INSTANCES
from tests.support.results import heat, mixed_result_of, result_of, segment_of, stopped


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
    browser.send("Browser.setDownloadBehavior", where)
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
    browser.mouse("#parallel", (60, 20), (60, 149))  # the better half of the first axis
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


def test_a_segment_is_picked_compared_and_cut_anywhere_along_it(browser, show, tmp_path):
    show(heat())
    assert "tolerance of 1e-06" in browser.texts("#notes")[0]
    assert browser.texts("#table td:last-child") == [
        "point",
        "segment, start (left out)",
        "segment, end",
    ]
    browser.mouse("#scatter", spot(browser, 20, 40))
    browser.mouse("#scatter", spot(browser, 27, 34))
    browser.wait(lambda: browser.texts(".better"))
    money, smoke = map(float, browser.texts("#solution > table td:nth-child(3)"))
    boiler, pump = map(float, browser.texts("#solution .values td:nth-child(3)"))
    assert money == pytest.approx(27, abs=0.05)
    assert (money, smoke) == pytest.approx((2 * boiler + 3 * pump + 5, 4 * boiler + pump), abs=2e-3)
    assert browser.texts(".chips span") == ["buy"]

    type_into(browser.find("input[type=text][aria-label='money, at most']"), "29.5")
    type_into(browser.find("input[type=text][aria-label='smoke, at most']"), "37")
    assert browser.texts("#count") == ["0 of 1 point, 1 of 1 segment"]
    assert browser.texts("#decisions .span") == ["5.5 to 9", "1 to 4.5"]
    browser.send(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.find("#download").click()
    browser.wait((tmp_path / "front.csv").exists)
    assert (tmp_path / "front.csv").read_text("utf-8-sig").splitlines() == [
        "money,smoke,boiler,pump,buy,segment,open_end",
        "26,37,9,1,1,1,0",
        "29.5,26.5,5.5,4.5,1,1,0",
    ]
    type_into(browser.find("input[type=text][aria-label='smoke, at most']"), "23")
    assert browser.texts("#count") == ["0 of 1 point, 0 of 1 segment"]


def test_a_thousand_segments_and_no_point_are_drawn(browser, show):
    corners = [(-at / 3, (1000 - at) ** 2 / 7) for at in range(1001)]
    show(mixed_result_of({}, ["max", "min"], map(segment_of, corners, corners[1:])))
    assert browser.texts("#count") == ["1,000 of 1,000 segments"]
    browser.mouse("#scatter", spot(browser, *corners[500]))
    browser.wait(lambda: browser.texts("#solution td"))
    assert float(browser.texts("#solution td")[1]) == pytest.approx(-500 / 3, abs=1)


def test_float_points_are_shown_briefly_and_not_sorted_by_weighted_sums(browser, show):
    points = {(1 / 3, 2.0, 5.0): {"x": 1.0}, (2.0, 1 / 7, 4.0): {"x": 0.0}}
    show(mixed_result_of(points, ["min"] * 3, status="stopped", reason="gap", gap=0.05))
    assert browser.texts("#table td") == ["1", "0.3333", "2", "5", "2", "2", "0.1429", "4"]
    assert browser.texts("#decisions .span") == ["0 to 1"]


def test_the_question_is_stated_and_totals_stand_against_their_limits(browser, show):
    query = {"table": {"require": ["<b>cost <= 9"], "one_per": ["team"]}, "bounds": {"f2": 1}}
    points = {(1, 2): {"a": 1}, (3, 4): {"a": 0}}
    old = result_of(points, ["min", "max"], query=query, status="stopped", reason="time")
    asked = ["minimise f1", "maximise f2", "<b>cost <= 9", "exactly one row per team", "f2 ≥ 1"]
    asked.append("stopped at its time limit, after 0.00 s")
    show(old)
    assert browser.texts("#question dd") == asked
    header = replace(old.header, source="<i>.csv", limits={"<b>cost": "<= 9"})
    costs = ({"<b>cost": cost} for cost in (Decimal("8.5"), None))
    points = tuple(replace(point, totals=cost) for point, cost in zip(old, costs, strict=True))
    show(replace(old, header=header, points=points))
    assert browser.texts("#question dd") == ["<i>.csv", *asked]
    assert browser.texts("#table tr > :nth-child(4)") == ["<b>cost<= 9", "8.5", "-"]
    browser.find("#table tbody tr").click()
    assert browser.texts("#totals td") == ["<b>cost<= 9", "8.5"]


@pytest.mark.parametrize("count", [2, 3, 6])
def test_a_phone_shows_the_whole_width_and_a_point_can_be_picked(browser, show, count):
    points = {(*[n] * (count - 1), 90 - n * n): {"long" * 30: n} for n in range(9)}
    names = [f"a rather long name {at}" for at in range(count)]
    with browser.as_phone():
        show(result_of(points, ["min"] * count, names=names), title="long" * 30)
        if count > 2:
            Select(browser.find("#pair label + label select")).select_by_index(count - 1)
        browser.touch("#scatter", spot(browser, 3, 81))
        browser.wait(lambda: "81" in browser.texts("#solution td"))
        browser.find("#table tbody tr").click()
        page = "const page = document.documentElement; return page.scrollWidth - page.clientWidth"
        assert browser.run(page) == 0
        panel = "return document.querySelector('#scatter > div')._fullLayout.xaxis._length"
        assert browser.run(panel) > 240


def large_plans():
    """Nine plans with values of seven digits, and names that differ only in the middle."""
    sides = "north", "south", "west"
    names = [f"Total yearly cost of running the {side} region in euros" for side in sides]
    points = {
        (10**6 + n * 10**5, 9 * 10**6 - n * n * 10**5, 5 * 10**6 + n): {
            "Replace the boiler in building 12, first stage": n % 2,
            "Replace the boiler in building 13, first stage": n // 5,
            "supplier": f"Amalgamated Heating Supplies, {sides[n % 3]} depot",
            "Money set aside for repairs in the first year": 123456789012 * n,
        }
        for n in range(9)
    }
    return result_of(points, ["min"] * 3, names=names)


def test_a_finger_scrolls_beside_an_axis_and_filters_along_it(browser, show):
    with browser.as_phone():
        show(large_plans())
        browser.touch("#parallel", (54, 100), (54, 130), (54, 160))
        lowered = """const {top, bottom} = document.querySelector('#parallel')
            .getBoundingClientRect(); return top + bottom - innerHeight > 40"""
        browser.wait(lambda: browser.run(lowered))
        browser.touch("#table tbody tr", (20, 10))
        browser.wait(lambda: browser.texts("#solution td"))
        assert browser.texts("#count") == ["9 of 9 points"]

        browser.touch("#parallel", (32, 120), (60, 121), (90, 122))  # across it
        assert browser.texts("#count") == ["9 of 9 points"]

        height = browser.find("#parallel").size["height"]
        browser.touch("#parallel", (34, 20), (34, 60), (36, height / 2 + 10))
        browser.wait(lambda: browser.texts("#count") == ["5 of 9 points"])


def test_a_double_click_or_tap_zooms_out_and_keeps_both_plans(browser, show):
    least = "return document.querySelector('#scatter > div').layout.xaxis.range[0]"
    with browser.as_phone():
        show(result_of({(n, 8 - n): {} for n in range(9)}, ["min", "min"]))
        browser.mouse("#scatter", spot(browser, 0, 8))
        browser.touch("#scatter", spot(browser, 1, 7))
        for press in browser.mouse, browser.touch:
            press("#scatter", *(spot(browser, n, 8 - n) for n in (2, 4, 6)))
            browser.wait(lambda: browser.run(least) > 1)
            press("#scatter", spot(browser, 4, 4), times=2)
            browser.wait(lambda: browser.run(least) < 0)
            assert browser.texts("#solution th:is(.first, .second)") == ["A · #1", "B · #2"]


def test_a_typed_range_is_read_whole_or_not_at_all(browser, show):
    costs = [Decimal("0.125"), 12, Decimal("12.5"), 50, 50_000, Decimal("1234567.5"), 10**7]
    show(result_of({(cost, cost): {} for cost in costs}, ["min", "max"]))
    box = browser.find("input[type=text][aria-label='f1, at most']")
    for typed, kept, note in [
        ("50,000", 5, "Read as 50000"),
        ("12,5", 3, "Read as 12.5"),
        ("0,125", 1, "Read as 0.125"),
        ("50.000", 4, "Read as 50"),
        ("1.234.567,5", 6, "Read as 1234567.5"),
        ("1 234 567.4", 5, "Read as 1234567.4"),
        ("50k", 7, "“50k” sets no limit. Write a number such as 1234.5"),
        ("12,5,0", 7, "“12,5,0” sets no limit. Write a number such as 1234.5"),
        ("-.5", 0, ""),
        ("12", 2, ""),
    ]:
        type_into(box, typed)
        assert browser.texts("#count") == [f"{kept} of 7 points"]
        assert "".join(browser.texts(".reading")) == note


def test_large_numbers_stay_on_one_line_and_long_names_are_whole(browser, show):
    result = large_plans()
    broken = """return [...document.querySelectorAll('#solution td')].filter((cell) => {
        const digits = /^[-+]?\\d+/.exec(cell.textContent), range = new Range();
        range.setStart(cell.firstChild, 0); range.setEnd(cell.firstChild, digits?.[0].length ?? 0);
        return range.getClientRects().length > 1}).map((cell) => cell.textContent)"""
    cut = """return [...document.querySelectorAll('#ranges *, #decisions *, #solution, .values')]
        .filter((e) => e.clientWidth && e.scrollWidth > e.clientWidth + 1)
        .map((e) => e.textContent)"""
    for screen in nullcontext(), browser.as_phone():
        with screen:
            show(result)
            for row in 2, 9:
                browser.find(f"#table tbody tr:nth-child({row})").click()
            assert browser.texts(".better") == ["-6300000 better"]
            assert browser.run(broken) == []
            assert browser.run(cut) == []
            assert browser.texts("#axis-names b") == list(result.header.names)
            across, up = ("".join(browser.texts(title)) for title in (".xtitle", ".ytitle"))
            assert "north" in across and "south" in up
            assert "west depot" in browser.find("#decisions").text


def test_candidates_are_drawn_filtered_compared_and_saved_but_never_called_points(
    browser, show, tmp_path
):
    gap = {"candidate_gap": 0.1, "candidate_margins": (1, 1)}
    show(stopped([(0, 0)], [(10, 10), (2, 7)], **gap))
    assert "more than 1 in cost and 1 in value" in browser.texts("#notes")[0]
    assert browser.texts("#count") == ["1 of 1 point, 2 of 2 candidates"]
    assert browser.texts("#table td:last-child") == ["yes", *["no, a candidate"] * 2]
    assert "Better plans may lie here" in browser.texts("#legend span")
    browser.mouse("#scatter", spot(browser, 0, 0))
    browser.find("#table tbody tr:nth-child(2)").click()
    browser.wait(lambda: browser.texts(".better, .worse") == ["+2 worse", "+7 better"])
    assert "B is a candidate: valid, but not proven." in browser.texts("#solution .hint")

    type_into(browser.find(".ends input:last-child"), "5")
    browser.send(
        "Browser.setDownloadBehavior", {"behavior": "allow", "downloadPath": str(tmp_path)}
    )
    browser.find("#download").click()
    saved = tmp_path / "front.csv"
    browser.wait(lambda: saved.exists() and saved.stat().st_size)
    lines = saved.read_text(encoding="utf-8-sig").split()
    assert lines == ["cost,value,plan,proven", "0,0,p0,1", "2,7,c1,0"]
    Select(browser.find("#kind")).select_by_visible_text("Candidates only")
    assert browser.texts("#count") == ["0 of 1 point, 1 of 2 candidates"]

    show(stopped([], [(2, 7)], query={"weights": [1, 1]}))
    assert not browser.find("#empty").is_displayed()
    assert "c0" in browser.texts("#solution td")
    assert "point" not in browser.find("main").text.lower()
