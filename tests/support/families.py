"""Realistic models with reals, written as carelessly as people do, and a plain loop over HiGHS.

The loop solves the tidy form of each model: in units near 1, and with each big-M just large enough.
Both forms have the same front, but for the units.
"""

import math
import random
from dataclasses import dataclass, field
from itertools import product

import highspy
import numpy as np

import paretosat as ps

UNITS = [1e-3, 1, 1, 1e3, 1e6, 1e9]


@dataclass
class Switch:
    """The coefficient of a 0/1 column that lets a real reach `most`."""

    most: float


@dataclass
class Study:
    """Each row is `{column: coefficient}`, a relation and a side. All goals are minimised."""

    pick: random.Random
    highs: list = field(default_factory=list)
    """A column's upper bound, None if it needs none, or "bool"."""
    rows: list = field(default_factory=list)
    goals: list = field(default_factory=list)

    def real(self, most=None):
        self.highs.append(most)
        return len(self.highs) - 1

    def switch(self):
        return self.real("bool")

    def add(self, terms, relation, side=0):
        self.rows.append((terms, relation, side))

    def number(self, low, high):
        return round(self.pick.uniform(low, high), self.pick.choice([2, 3, 15]))

    def model(self, count=2):
        """With the first `count` goals. Also gives the unit of each."""
        pick, model = random.Random(str(self.goals)), ps.Model()
        kinds = [pick.choice(UNITS)] * 3
        if pick.random() < 0.3:
            kinds[0] = pick.choice(UNITS)
        loose, big_m = pick.choice([None, None, 1e6, 1e9]), pick.choice([None, 1e4, 1e6])
        columns, units = [], []
        for at, most in enumerate(self.highs):
            units.append(1 if most == "bool" else kinds[at % 3])
            if most == "bool":
                columns.append(model.bool(f"b{at}"))
            else:
                high = most or (loose and loose * max(1, 1 / units[-1]))
                columns.append(model.real(f"x{at}", 0, high and high * units[-1]))

        def total(terms, unit):
            weights = [
                -max(c.most * unit, (big_m or 0) * max(1, unit / 1e3))
                if isinstance(c, Switch)
                else c * unit / units[at]
                for at, c in terms.items()
            ]
            return ps.dot(weights, [columns[at] for at in terms])

        for terms, relation, side in self.rows:
            reals = [at for at in terms if self.highs[at] != "bool"]
            unit = units[reals[0]] if reals else 1
            left, right = total(terms, unit), side * unit
            model.add({"<=": left <= right, ">=": left >= right, "==": left == right}[relation])
        goal_units = [pick.choice(UNITS) for _ in range(count)]
        for goal, unit in zip(self.goals, goal_units, strict=False):
            model.minimize(total(goal, unit))
        return model, np.array(goal_units)

    def loop(self, count=2, steps=6):
        """The least of each goal, and then of the first under a grid of limits on the others."""
        highs, size = highspy.Highs(), len(self.highs)
        highs.silent()
        for name, value in {"mip_rel_gap": 0, "mip_feasibility_tolerance": 1e-9}.items():
            highs.setOptionValue(name, value)
        for at, most in enumerate(self.highs):
            highs.addVar(0, 1 if most == "bool" else most or math.inf)
            if most == "bool":
                highs.changeColIntegrality(at, highspy.HighsVarType.kInteger)
        goals = np.zeros((count, size))
        for costs, goal in zip(goals, self.goals, strict=False):
            costs[list(goal)] = list(goal.values())
            highs.addRow(-math.inf, math.inf, len(goal), list(goal), list(goal.values()))
        for terms, relation, side in self.rows:
            weights = [-c.most if isinstance(c, Switch) else c for c in terms.values()]
            low = -math.inf if relation == "<=" else side
            highs.addRow(low, math.inf if relation == ">=" else side, len(terms), [*terms], weights)

        def least(weights, box):
            highs.changeColsCost(size, np.arange(size, dtype=np.int32), weights @ goals)
            for at, limit in enumerate(box):
                highs.changeRowBounds(at, -math.inf, limit)
            highs.run()
            if highs.getModelStatus() == highspy.HighsModelStatus.kOptimal:
                return goals @ highs.getSolution().col_value

        def in_order(order, box):
            best = None
            for at in order:
                if (point := least(np.eye(count)[at], box)) is None:
                    break
                best, box[at] = point, point[at] + 1e-10 * (1 + abs(point[at]))
            return best

        points = [
            in_order(dict.fromkeys([at, *range(count)]), [math.inf] * count) for at in range(count)
        ]
        grids = np.linspace(np.min(points, axis=0), np.max(points, axis=0), steps)[1:-1, 1:]
        for limits in product(*grids.T) if count > 1 else ():
            points.append(in_order(range(count), [math.inf, *limits]))
        return np.array([point for point in points if point is not None])


def storage(study):
    """Sun, a battery and the grid, over a day. The sun's last hour is `sin(pi)`."""
    hours, number = study.pick.choice([6, 12, 24]), study.number
    panels, battery, peak = study.real(study.pick.choice([60, None])), study.real(80), study.real()
    bought, flows = study.switch(), [[study.real() for _ in range(5)] for _ in range(hours)]
    study.add({battery: 1, bought: Switch(80)}, "<=")
    cost = {panels: number(0.3, 1), battery: number(0.1, 0.5), bought: number(1, 9)}
    carbon = {panels: 0.04, battery: 0.01}
    for hour, (grid, charge, discharge, level, spill) in enumerate(flows):
        sun = max(0, math.sin(2 * math.pi * hour / hours)) * number(0.5, 0.9)
        supply = {grid: 1, panels: sun, discharge: 1, charge: -1, spill: -1}
        study.add(supply, "==", number(5, 15))
        study.add({level: 1, flows[hour - 1][3]: -0.99, charge: -0.95, discharge: 1 / 0.95}, "==")
        study.add({level: 1, battery: -1}, "<=")
        study.add({charge: 1, battery: -0.5}, "<=")
        study.add({grid: 1, peak: -1}, "<=")
        cost[grid], carbon[grid] = number(0.1, 0.3), number(0.3, 0.5)
    study.goals = [cost, carbon, {peak: 1}]


def commitment(study):
    """Plants that are on or off in each period. Demand that is not met has a high price."""
    number, cost, carbon, water = study.number, {}, {}, {}
    plants = [(number(20, 50), number(10, 60), number(0.1, 1)) for _ in range(3)]
    before, penalty = [None] * len(plants), study.pick.choice([None, 1e3, 1e6])
    for _ in range(study.pick.randint(2, 3)):
        supply = {}
        for plant, (most, price, smoke) in enumerate(plants):
            made, on, start = study.real(), study.switch(), study.switch()
            study.add({made: 1, on: Switch(most)}, "<=")
            study.add({made: 1}, "<=", most)
            study.add({made: 1, on: -most / 4}, ">=")
            study.add({start: 1, on: -1} | ({before[plant]: 1} if before[plant] else {}), ">=")
            supply[made], before[plant] = 1, on
            cost |= {made: price / smoke**0.5, on: number(10, 60), start: number(20, 200)}
            carbon[made], water[made] = smoke, number(0, 2)
        if penalty:
            short = study.real()
            supply[short], cost[short], carbon[short], water[short] = 1, penalty, 2, 3
        study.add(supply, "==", number(20, 55))
    study.goals = [cost, carbon, water]


def network(study):
    """Plants supply customers through depots, which cost something to open."""
    number, pick, goals = study.number, study.pick, [{}, {}, {}]
    demands = [number(5, 30) for _ in range(pick.randint(2, 4))]

    def lane():
        flow = study.real()
        for goal in goals:
            goal[flow] = number(1, 9)
        return flow

    sources, sinks = [{}, {}], [{} for _ in demands]
    for _ in range(3):
        opened, inflows, outflows = study.switch(), [lane(), lane()], [lane() for _ in demands]
        goals[0][opened], goals[1][opened] = number(20, 90), number(0, 20)
        study.add(dict.fromkeys(inflows, number(0.9, 1)) | dict.fromkeys(outflows, -1), "==")
        study.add(dict.fromkeys(outflows, 1) | {opened: Switch(sum(demands))}, "<=")
        for terms, flow in zip([*sources, *sinks], [*inflows, *outflows], strict=True):
            terms[flow] = 1
    study.add(sources[0], "<=", round(sum(demands) / 2))
    relation = pick.choice(["==", ">="])
    for terms, demand in zip(sinks, demands, strict=True):
        study.add(terms, relation, demand)
    study.goals = goals


def random_study(seed):
    study = Study(random.Random(seed))
    (storage, commitment, network)[seed % 3](study)
    return study
