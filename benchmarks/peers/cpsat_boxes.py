"""One CP-SAT call for each box of the search region, tuned for many small calls."""

from collections.abc import Iterator
from operator import le

from ortools.sat.python import cp_model

from benchmarks.peers.cpsat_model import best, build
from benchmarks.peers.program import Point, Program, span


def front(program: Program) -> Iterator[Point]:
    model, values = build(program)
    solver = cp_model.CpSolver()
    settings = solver.parameters
    settings.num_workers = 1
    settings.cp_model_presolve = False
    settings.cp_model_probing_level = 0
    settings.symmetry_level = 0
    settings.cut_level = 0
    settings.linearization_level = 2
    settings.add_lp_constraints_lazily = False

    lowest, highest = zip(*map(span, program.objectives), strict=True)
    boxes: list[Point] = [highest]
    empty: list[Point] = []
    while boxes:
        for value, limit in zip(values, boxes[-1], strict=True):
            model.proto.variables[value.index].domain[1] = limit
        point = best(solver, model, values)
        if point is None:
            empty.append(boxes.pop())
            continue
        yield point
        holders = [box for box in boxes if all(map(le, point, box))]
        boxes = [box for box in boxes if box not in holders]
        for axis, reached in enumerate(point):
            if reached == lowest[axis]:
                continue
            covers = [box for box in boxes + empty if box[axis] == reached - 1]
            parts = {(*box[:axis], reached - 1, *box[axis + 1 :]) for box in holders}
            for part in sorted(parts, reverse=True):
                if not any(all(map(le, part, cover)) for cover in covers):
                    covers.append(part)
                    boxes.append(part)
