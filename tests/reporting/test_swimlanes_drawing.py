import json

import paretosat as ps
from tests.support.browser import Browser


def test_the_point_clicked_is_drawn_as_its_solution_says(tmp_path):
    roles, connectors = [0, 1, 0, 2, 1], [[0, 1], [1, 2], [2, 3], [3, 4], [4, 0], [1, 0]]
    instance = {"problem": "swimlanes", "rows": 5, "roles": roles, "connectors": connectors}
    (tmp_path / "diagram.json").write_text(json.dumps(instance))
    model = ps.load(tmp_path / "diagram.json")
    result = ps.solve(model, workers=1).result()
    ps.report(result, tmp_path / "report.html", model=model)
    browser = Browser()
    try:
        browser.open(tmp_path / "report.html")
        browser.mouse("#table tbody tr", (20, 10))
        picked = int(browser.texts("#solution th.first")[0].partition("#")[2]) - 1
        centres = browser.run("""return [...document.querySelectorAll('.swimlanes .shape')]
            .map((shape) => shape.transform.baseVal[0].matrix).map(({e, f}) => [e, f])""")
        dashed = browser.texts(".swimlanes .violation title")
        assert browser.complaints() == []
    finally:
        browser.driver.quit()

    row, lane = (result.points[picked].solution[name] for name in ("row", "lane"))
    for a, (ax, ay) in enumerate(centres):
        for b, (bx, by) in enumerate(centres):
            assert (ax < bx, ay < by) == (lane[roles[a]] < lane[roles[b]], row[a] < row[b])
    assert len(centres) == len(roles)
    assert sorted(dashed) == sorted(
        f"{a} → {b}" for a, b in connectors if row[a] >= row[b] or lane[roles[a]] > lane[roles[b]]
    )
