"""The two trade studies, against every design. Only their tables are read from the files."""

import re
import tomllib
from decimal import Decimal

import moocore
import numpy as np

import paretosat as ps
from tests.support.paths import EXAMPLES


def tables(name):
    return tomllib.loads((EXAMPLES / name).read_text(), parse_float=Decimal)["tables"]


def solved(name):
    result = ps.solve(ps.load(EXAMPLES / name), workers=1).result()
    assert result.status == "complete"
    return sorted(point.objectives for point in result.points)


def test_the_lunar_mission_gives_the_front_of_every_design():
    data = tables("lunar.toml")
    choices = data["systems"] | {
        "site": data["sites"],
        "up": data["fuels"],
        "down": data["fuels"],
        "crew": {n: {"mass": Decimal("0.25") * n, "risk": 18 * (4 - n)} for n in (2, 3, 4)},
        "launches": {1: {"mass": 0, "risk": 0}, 2: {"mass": Decimal("1.5"), "risk": 23}},
    }
    assert len(choices) == 20
    axes = dict(zip(choices, np.ix_(*(range(len(c)) for c in choices.values())), strict=True))

    def column(name, key, scale=1):
        return np.array([int(row[key] * scale) for row in choices[name].values()])[axes[name]]

    def grams(*names):
        return sum(column(name, "mass", 10**6) for name in names)

    def has(name, option):
        return axes[name] == list(choices[name]).index(option)

    cabin, lander, orbiter = (data["aboard"][craft] for craft in ("cabin", "lander", "orbiter"))
    mass = (1_600_000 + grams("crew", *cabin)) * column("up", "gear", 10) // 10
    mass = (mass + 1_200_000 + grams("site", *lander)) * column("down", "gear", 10) // 10
    mass = 2 * (mass + 7_000_000 + grams("launches", *orbiter))
    risk = sum(column(name, "risk") for name in choices)
    forbidden = (
        (~has("up", "storable") & has("cooling", "passive"))
        | (has("launches", 2) & (has("down", "hydrogen") | has("docking", "manual")))
        | (has("site", "pole") & (has("guidance", "radar") | has("link", "direct")))
        | (has("power", "solar") & has("site", "equator"))
        | (has("docking", "automatic") & has("computers", "single"))
        | (has("crew", 4) & has("life_support", "open"))
        | (has("escape", "seats") & ~has("crew", 2))
        | (has("launches", 1) & (mass > 50 * 10**6))
    )
    mass, risk, front = mass[~forbidden], risk[~forbidden], []
    while len(mass):
        least = mass.min()
        safest = risk[mass == least].min()
        front.append((Decimal(int(least)) / 10**6, int(safest)))
        mass, risk = mass[risk < safest], risk[risk < safest]
    assert len(front) > 50
    assert solved("lunar.toml") == front


def test_the_launch_schedule_gives_the_front_of_every_schedule():
    data = tables("launches.toml")
    satellites = data["satellites"]

    def schedules(years, left):
        if len(years) == len(satellites):
            if all(years[first] < years[then] for first, then in data["needs"]):
                yield years
            return
        name = list(satellites)[len(years)]
        cost = satellites[name]["cost"]
        for year in range(satellites[name]["ready"], satellites[name]["due"] + 1):
            if cost <= left[year]:
                yield from schedules(years | {name: year}, left | {year: left[year] - cost})

    points = [
        sum(np.array(satellites[name]["value"]) * (2037 - year) for name, year in years.items())
        for years in schedules({}, {int(year): money for year, money in data["budget"].items()})
    ]
    # Small integers, which floats hold exactly.
    front = moocore.filter_dominated(np.array(points), maximise=True)
    assert len(satellites) == 17
    assert len(points) > len(front) > 50
    assert solved("launches.toml") == sorted(map(tuple, front.tolist()))


def test_the_tutorial_quotes_the_example_as_it_stands():
    page = (EXAMPLES.parent / "docs" / "tutorial.md").read_text(encoding="utf-8")
    blocks = re.findall(r"```toml\n(.*?)```", page, flags=re.DOTALL)
    quoted = {line for block in blocks for line in block.splitlines() if "# and" not in line}
    assert blocks
    assert quoted <= set((EXAMPLES / "launches.toml").read_text().splitlines())
