"""Models that are far too large to finish, of kinds that the public sets lack."""

from collections.abc import Callable
from itertools import combinations, pairwise, permutations
from math import dist
from random import Random
from typing import Any

import paretosat as ps


def job_shop(random: Random, jobs: int = 15, machines: int = 10) -> ps.Model:
    """From CP-SAT, with intervals: the makespan against weighted lateness."""
    from ortools.sat.python import cp_model

    model: Any = cp_model.CpModel()
    times = [[random.randint(5, 60) for _ in range(machines)] for _ in range(jobs)]
    horizon = sum(map(sum, times))
    makespan, queues, lateness = model.new_int_var(0, horizon, "makespan"), {}, []  # type: ignore[var-annotated]
    for job, own in enumerate(times):
        end = 0
        for machine, time in zip(random.sample(range(machines), machines), own, strict=True):
            start = model.new_int_var(0, horizon, f"start[{job},{machine}]")
            queues.setdefault(machine, []).append(
                model.new_fixed_size_interval_var(start, time, "")
            )
            model.add(start >= end)
            end = start + time
        late = model.new_int_var(0, horizon, f"late[{job}]")
        model.add(makespan >= end)
        model.add(late >= end - int(sum(own) * random.uniform(1.1, 2)))
        lateness.append(random.randint(1, 5) * late)
    for queue in queues.values():
        model.add_no_overlap(queue)
    return ps.from_cpsat(model, minimize={"makespan": makespan, "lateness": sum(lateness)})


def tour(random: Random, stops: int = 60) -> ps.Model:
    """From CP-SAT, with a circuit: two unrelated costs of each leg."""
    from ortools.sat.python import cp_model

    model: Any = cp_model.CpModel()
    legs = {leg: model.new_bool_var(f"leg{leg}") for leg in permutations(range(stops), 2)}
    model.add_circuit([(*leg, is_taken) for leg, is_taken in legs.items()])
    goals = {}
    for name in "time", "toll":
        places = [(random.uniform(0, 1000), random.uniform(0, 1000)) for _ in range(stops)]
        goals[name] = sum(round(dist(places[a], places[b])) * x for (a, b), x in legs.items())
    return ps.from_cpsat(model, minimize=goals)


def layout(random: Random, rooms: int = 25) -> ps.Model:
    """Look-ups of two decisions: where each department goes, for two kinds of traffic."""
    model, sites = ps.Model(), [divmod(site, 5) for site in range(rooms)]
    ways = [[abs(a - c) + abs(b - d) for c, d in sites] for a, b in sites]
    at = [model.integer(f"site_{room}", 0, rooms - 1) for room in range(rooms)]
    model.add(ps.all_different(at))
    for name in "staff", "goods":
        pairs = random.sample(list(combinations(at, 2)), 3 * rooms)
        model.minimize(sum(random.randint(1, 9) * ps.lookup(ways, *pair) for pair in pairs), name)
    return model


def features(random: Random, count: int = 3000) -> ps.Model:
    """Clauses: a product line, with features that need and exclude others."""
    model = ps.Model()
    has = model.bools("has", count)
    for feature in range(1, count):
        model.add(ps.implies(has[feature], has[random.randrange(feature // 4, 1 + feature // 2)]))
    for _ in range(2 * count):
        first, second, third = (has[at] for at in random.sample(range(count), 3))
        model.add(ps.any_of([~first, second if random.random() < 0.5 else ~second, third]))
    model.maximize(ps.dot([random.randint(0, 20) for _ in range(count)], has), "value")
    for name in "cost", "defects":
        model.minimize(ps.dot([random.randint(1, 20) for _ in range(count)], has), name)
    return model


def generators(random: Random, units: int = 20, hours: int = 48) -> ps.Model:
    """Reals with a maximum: which units run in each hour, for cost, carbon and the ramps."""
    model = ps.Model()
    sizes = [random.randint(50, 400) for _ in range(units)]
    cost: Any = 0
    carbon: Any = 0
    outputs, ramps = [], []
    for unit, size in enumerate(sizes):
        price, dirt, start = random.uniform(20, 80), random.uniform(0.1, 1), size * 30
        on, starts = model.bools(f"on_{unit}", hours), model.bools(f"starts_{unit}", hours)
        made = [model.real(f"made_{unit}_{hour}", 0, size) for hour in range(hours)]
        for hour in range(hours):
            model.add([made[hour] <= size * on[hour], made[hour] >= 0.4 * size * on[hour]])
            model.add(starts[hour] >= on[hour] - on[hour - 1])
            model.add(sum(starts[hour - back] for back in range(4)) <= on[hour])
        cost += round(price, 2) * sum(made) + start * sum(starts) + 3 * size * sum(on)
        carbon += round(dirt, 2) * sum(made)
        outputs.append(made)
        ramps += [abs(later - earlier) for earlier, later in pairwise(made)] * (unit < 5)
    for hour, made in enumerate(zip(*outputs, strict=True)):  # type: ignore[assignment]
        share = 0.35 + 0.4 * min(hour % 24, 24 - hour % 24) / 12 + random.uniform(0, 0.05)
        model.add(sum(made) >= round(share * sum(sizes)))
    model.minimize(cost, "cost")
    model.minimize(carbon, "carbon")
    model.minimize(ps.maximum(ramps), "ramp")
    return model


def servers(random: Random, tasks: int = 120, hosts: int = 30) -> ps.Model:
    """Unrounded floats, and an objective with few values: hosts in use against delay."""
    model = ps.Model()
    on, is_used = model.bools("on", (tasks, hosts)), model.bools("is_used", hosts)
    for task in range(tasks):
        model.add(sum(on[task]) == 1)
    for _ in "cores", "memory":
        needs = [random.randint(2, 22) for _ in range(tasks)]
        for host in range(hosts):
            model.add(ps.dot(needs, [own[host] for own in on]) <= 100 * is_used[host])
    users, racks = ([(random.random(), random.random()) for _ in range(n)] for n in (tasks, hosts))
    delays = [
        ps.dot([dist(user, rack) for rack in racks], own)
        for user, own in zip(users, on, strict=True)
    ]
    model.minimize(sum(is_used), "hosts")
    model.minimize(sum(delays), "delay")
    return model


MODELS: dict[str, Callable[[Random], ps.Model]] = {
    each.__name__: each for each in (job_shop, tour, layout, features, generators, servers)
}
