import json
import os
import random
import resource
import signal
import subprocess
import sys
from concurrent.futures import ThreadPoolExecutor
from decimal import Decimal
from itertools import count
from threading import Event

import pytest

import paretosat as ps
from paretosat.backends.native.solver import NativeSolver
from paretosat.run import discrete as search
from paretosat.workers.budget import Budget
from tests.support.answers import points
from tests.support.command import ENDLESS, FRONT, PROGRAM, SAT, SMALL, paretosat
from tests.support.interrupts import Stallable
from tests.support.knapsacks import Knapsack
from tests.support.listing import Listing

DRIVERS = ["gia", "oia", "aem", "box"]


@pytest.fixture
def path(tmp_path):
    return tmp_path / "run.jsonl"


def saved(path, instance):
    path.with_name("instance.json").write_text(json.dumps(instance))
    return path.with_name("instance.json")


def kinds(path):
    return [json.loads(line)["type"] for line in path.read_text().splitlines()]


def calls(result):
    return result.stats.sat_calls + result.stats.unsat_calls


def solve(model, path, **options):
    options = {"backend": Listing, "workers": 1, "resume": True} | options
    return ps.solve(model, output=path, **options).result()


def assert_finished(path, front):
    result, found = ps.read_result(path), kinds(path)
    assert (result.status, points(result), result.candidates) == ("complete", front, ())
    assert (found.count("start"), found.count("end"), found[-1]) == (1, 1, "end")
    assert "candidate" not in found


def fail_at(patch, n, solver, names):
    made = count(1)

    def failing(method):
        def call(*arguments):
            if next(made) == n:
                raise RuntimeError("on demand")
            return method(*arguments)

        return call

    for name in names:
        patch.setattr(solver, name, failing(getattr(solver, name)))


@pytest.mark.parametrize(
    ("algorithm", "objectives"), [*((name, 3) for name in DRIVERS), ("bnb", 3), ("bnb", 5)]
)
def test_a_failure_at_any_call_gives_only_points_and_resuming_completes(
    algorithm, objectives, path, monkeypatch
):
    case = Knapsack(1, objectives, items=4 if algorithm == "aem" else 6)
    if algorithm == "bnb":
        backend, solver, names = "native", NativeSolver, ["undominated", "sweep", "sweep_subtree"]
        ps.solve(case.model, algorithm="bnb").result()  # compiling makes calls of its own
    else:
        backend, solver, names = Listing, Listing, ["find"]
    options = {"algorithm": algorithm, "backend": backend}
    for n in count(1):
        path.unlink(missing_ok=True)
        with monkeypatch.context() as patch:
            fail_at(patch, n, solver, names)
            try:
                solve(case.model, path, **options)
                break
            except ps.SolverError:
                stopped = ps.read_result(path)
        assert (stopped.status, stopped.reason) == ("stopped", "error")
        assert set(points(stopped)) <= set(case.front)
        assert points(solve(case.model, path, **options)) == case.front
        assert_finished(path, case.front)
    assert n > 2


@pytest.mark.parametrize("algorithm", DRIVERS)
def test_a_run_stopped_half_way_repeats_little(algorithm, path, monkeypatch):
    case = Knapsack(1, 3, items=10)
    options = {"algorithm": algorithm, "backend": "native"}
    whole = calls(solve(case.model, path.with_name("whole"), **options))
    run = ps.solve(case.model, output=path, workers=1, **options)
    poll = Budget.poll

    def stop_half_way(budget):
        if calls(run) >= whole // 2:
            run.stop()
        poll(budget)

    monkeypatch.setattr(Budget, "poll", stop_half_way)
    assert run.result().status == "stopped"
    assert calls(run) + calls(solve(case.model, path, **options)) <= 1.25 * whole
    assert_finished(path, case.front)


@pytest.mark.parametrize("second", [*DRIVERS, "bnb"])
@pytest.mark.parametrize("first", [*DRIVERS, "bnb"])
def test_any_driver_goes_on_from_any_other(first, second, path):
    case = Knapsack(2, 3)
    half = len(case.front) // 2
    solve(case.model, path, algorithm=first, backend="native", max_points=half)
    backend = "native" if second == "bnb" else Listing
    solve(case.model, path, algorithm=second, backend=backend, workers=2)
    assert_finished(path, case.front)


def test_a_file_cut_anywhere_resumes_to_every_solution_once(path):
    model = ps.Model()
    x, size = model.bools("x", 3), model.choice("size", ["small", "größer"])
    model.maximize(0.1 * sum(x) + 2, name="gain")
    model.minimize(1.5 * sum(x) - 7 * (size == "größer"), name="cost")
    options = {"all_solutions": True, "backend": "sat", "algorithm": "aem"}
    solve(model, path, max_points=3, **options)
    whole = path.read_bytes()
    ends = [place for place, byte in enumerate(whole) if byte == ord("\n")]
    front = [(2 + Decimal("0.1") * n, Decimal("1.5") * n - 7) for n in (0, 1, 1, 1, 2, 2, 2, 3)]
    for length in [0, 5, *(end + step for end in ends for step in (-9, 0, 1))]:
        path.write_bytes(whole[:length])
        result = solve(model, path, **options)
        assert len({tuple(point.solution["x"]) for point in result}) == 8
        assert_finished(path, front)


def test_the_point_limit_counts_the_whole_file(path):
    model = Knapsack(1, 3).model
    assert [len(solve(model, path, max_points=n)) for n in (2, 2, 1, 3)] == [2, 2, 2, 3]
    assert len(ps.read_result(path)) == 3


@pytest.mark.parametrize("bound", [(), "f1 >= 1000000"])
def test_a_finished_result_is_given_again_and_not_changed(bound, path):
    model = ps.load(saved(path, SMALL))
    first = solve(model, path, bound=bound)
    before, again = path.read_bytes(), solve(model, path, bound=bound)
    assert (again.status, again.points, calls(again)) == (first.status, first.points, 0)
    assert (again.conflict, path.read_bytes()) == (first.conflict, before)


def first_point(text):
    return next(line for line in text.splitlines(True) if json.loads(line)["type"] == "point")


def first_point_repeated(text):
    return text.replace(first_point(text), 2 * first_point(text))


def first_point_off_the_grid(text):
    """Its value rounds to the true one, so only a check in the user's own units sees the fault."""
    record = json.loads(first_point(text))
    record["objectives"][0] -= 0.5
    return text.replace(first_point(text), json.dumps(record) + "\n")


@pytest.mark.parametrize(
    ("instance", "options", "edit", "message"),
    [
        (SMALL | {"capacities": [2]}, {}, str, "another model"),
        (SMALL, {"bound": "f1 >= 2"}, str, "other bounds"),
        (SMALL, {"all_solutions": True}, str, "other bounds"),
        (SMALL, {"resume": False}, str, "unfinished"),
        (SMALL, {}, lambda text: text.replace("0, 0", "1, 1"), "does not bear out"),
        (SMALL, {}, first_point_repeated, "a solution twice"),
        (SMALL, {}, first_point_off_the_grid, "does not bear out"),
        (SMALL, {}, lambda text: text.replace("}\n", "}\n{\n", 1), "line 2: not a JSON record"),
        (SMALL, {}, lambda text: "my notes", "not a JSON record"),
        (SMALL, {}, lambda text: '{"type": "note"}', "start"),
    ],
)
def test_what_is_refused_is_left_untouched(instance, options, edit, message, path):
    solve(ps.load(saved(path, SMALL)), path, max_points=1)
    path.write_text(before := edit(path.read_text()))
    with pytest.raises(ps.InputError, match=message):
        solve(ps.load(saved(path, instance)), path, **options)
    assert path.read_text() == before
    solve(ps.load(saved(path, SMALL)), path, resume=False, force=True)
    assert_finished(path, FRONT)


def test_a_file_is_locked_until_its_loop_is_left(path):
    case = Knapsack(1)
    run = ps.solve(case.model, backend=Listing, output=path)
    for _ in run:
        for options in {}, {"resume": False, "force": True}:
            with pytest.raises(ps.InputError, match="another run is writing"):
                solve(case.model, path, **options)
        break
    assert ps.read_result(path).reason == "interrupt"
    solve(case.model, path)
    assert_finished(path, case.front)


def test_oia_saves_solutions_before_its_end(path, monkeypatch):
    case, copies = Knapsack(1), []

    class Copying(Listing):
        def find(self, box):
            copies.append(path.read_text())
            return super().find(box)

    # Each call takes an hour, and saving takes no time.
    monkeypatch.setattr("paretosat.search.plans.saver.perf_counter", lambda: 3600 * len(copies))
    solve(case.model, path, algorithm="oia", backend=Copying)
    path.write_text(copies[-1])
    assert sorted(each.objectives for each in ps.read_result(path).candidates) == case.front
    assert calls(solve(case.model, path, algorithm="oia")) == 1


def test_a_stopped_sweep_leaves_its_solutions_as_candidates(path, monkeypatch):
    case = Knapsack(1, 7)
    ps.solve(case.model, algorithm="bnb").result()

    def stopped_at_its_end(*_):
        raise ps.Interrupted

    with monkeypatch.context() as patch:
        patch.setattr(NativeSolver, "_swept", stopped_at_its_end)
        result = solve(case.model, path, algorithm="bnb", backend="native")
    assert (result.status, len(result)) == ("stopped", 1)
    assert sorted(each.objectives for each in result.points + result.candidates) == case.front
    solve(case.model, path, algorithm="bnb", backend="native")
    assert_finished(path, case.front)


def test_a_full_disk_is_an_error_that_loses_nothing(path):
    arguments = ["solve", saved(path, SMALL), *SAT, "--output", path, "--resume"]
    done = subprocess.run(
        [*PROGRAM, *arguments],
        capture_output=True,
        text=True,
        preexec_fn=lambda: resource.setrlimit(resource.RLIMIT_FSIZE, (420, 420)),
    )
    assert done.returncode == 1
    assert "run.jsonl: cannot write to it" in done.stderr
    assert 0 < len(ps.read_result(path)) < len(FRONT)
    assert paretosat(*arguments).returncode == 0
    assert_finished(path, FRONT)


# The system signals a process whose file outgrows its limit, in the middle of a write.
KILLED_AT_A_SIZE = """
import os, resource, signal
from paretosat.cli import main

signal.signal(signal.SIGXFSZ, lambda *_: os.kill(os.getpid(), signal.SIGKILL))
resource.setrlimit(resource.RLIMIT_FSIZE, ({size}, {size}))
main()
"""


def test_killed_runs_end_in_the_front(path):
    powers = ENDLESS["profits"][0][:8]
    instance = ENDLESS | {"profits": [powers, powers], "weights": [[0] * 8]}
    arguments = ["solve", saved(path, instance), *SAT, "--output", path, "--resume"]
    path.touch()
    for growth in random.Random(0).sample(range(500, 3000), 2):
        program = KILLED_AT_A_SIZE.format(size=path.stat().st_size + growth)
        process = subprocess.run([sys.executable, "-B", "-c", program, *arguments], timeout=60)
        assert process.returncode == -signal.SIGKILL
    before = path.read_bytes()
    refused = paretosat(*arguments[:-1], "--format", "csv")
    assert (refused.returncode, path.read_bytes()) == (2, before)
    assert paretosat(*arguments).returncode == 0
    assert_finished(path, [(n, n) for n in range(256)])


def test_the_time_limit_covers_reading():
    command = [*PROGRAM, "solve", "-", "--format", "jsonl", "--time-limit", "0.1"]
    with subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE) as process:
        assert process.wait(30) == 3
        assert json.loads(process.stdout.read())["reason"] == "time"


def test_ctrl_c_raises_and_ends_the_file(path):
    class Signalling(Stallable, Listing):
        def find(self, box):
            if len(self.excluded) > 3 and not self.interrupted:
                os.kill(os.getpid(), signal.SIGINT)
                self.stall()
            self.poll()
            return super().find(box)

    case = Knapsack(1, 3)
    with pytest.raises(KeyboardInterrupt):
        solve(case.model, path, algorithm="oia", backend=Signalling)
    result = ps.read_result(path)
    assert (result.reason, len(result), bool(result.candidates)) == ("interrupt", 0, True)


@pytest.mark.parametrize("backend", ["sat", "cpsat", "native"])
def test_stopping_a_run_does_not_disturb_one_in_another_thread(backend, path):
    case = Knapsack(1)
    endless = ps.solve(ps.load(saved(path, ENDLESS)), algorithm="box", backend=backend)
    with ThreadPoolExecutor() as pool:
        stopped = pool.submit(endless.result)
        try:
            other = ps.solve(case.model, algorithm="box", backend=backend)
            next(other)
        finally:
            endless.stop()
        assert (points(other.result()), other.status) == (case.front, "complete")
        assert stopped.result().reason == "interrupt"


def test_a_run_that_is_lowering_does_not_hold_up_another(monkeypatch):
    case, lower, lowering, finished = Knapsack(1), search.lower, Event(), Event()

    def first_waits_for_the_second(*arguments):
        if not lowering.is_set():
            lowering.set()
            assert finished.wait(20)
        return lower(*arguments)

    monkeypatch.setattr(search, "lower", first_waits_for_the_second)
    with ThreadPoolExecutor() as pool:
        first = pool.submit(ps.solve(case.model, backend=Listing).result)
        lowering.wait()
        second = ps.solve(case.model, backend=Listing).result()
        finished.set()
        assert points(first.result()) == points(second) == case.front
