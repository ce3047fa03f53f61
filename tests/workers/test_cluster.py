"""Runs on real Dask scheduler and worker processes, on loopback."""

import json
import os
import shutil
import socket
import subprocess
import sys
import time
from concurrent.futures import ThreadPoolExecutor
from pathlib import Path

import pytest

import paretosat as ps
from tests.support.command import paretosat
from tests.support.finders import assert_true_of, finders_first
from tests.support.knapsacks import gainful_knapsack
from tests.support.known import instance
from tests.support.paths import ROOT
from tests.support.watched import NOTES, WatchedSolver

distributed = pytest.importorskip("distributed")

DASK = [sys.executable, "-m", "dask"]
LOOPBACK = ["--host", "127.0.0.1", "--no-dashboard", "--dashboard-address", "127.0.0.1:0"]


def gives(run, front):
    result = run.result()
    points = sorted(point.objectives for point in result.points)
    return (result.status, points) == ("complete", sorted(front))


def until(condition):
    deadline = time.monotonic() + 120
    while not condition():
        assert time.monotonic() < deadline
        time.sleep(0.02)


class Cluster:
    def __init__(self, folder):
        self.folder, self.processes = folder, []
        (folder / "notes").mkdir()

    def __enter__(self):
        file = self.folder / "scheduler.json"
        self.scheduler = self.start("scheduler", "--port", "0", "--scheduler-file", str(file))
        until(lambda: file.exists() and file.read_text().rstrip().endswith("}"))
        self.address = json.loads(file.read_text())["address"]
        return self

    def __exit__(self, *_):
        for process in self.processes:
            process.kill()
            process.wait()

    def start(self, *arguments, path=ROOT):
        settings = {"PYTHONPATH": str(path), NOTES: str(self.folder / "notes")}
        settings["DASK_TEMPORARY_DIRECTORY"] = str(self.folder)
        command, environment = [*DASK, *arguments, *LOOPBACK], os.environ | settings
        with open(self.folder / f"{len(self.processes)}.log", "w") as log:
            process = subprocess.Popen(command, env=environment, cwd=self.folder, stderr=log)
        self.processes.append(process)
        return process

    def worker(self, path=ROOT):
        return self.start("worker", self.address, "--nthreads", "1", "--no-nanny", path=path)

    def noted(self, event):
        """The process of each solver that this has happened to."""
        return [int(note.name.split("-")[1]) for note in self.folder.glob(f"notes/{event}-*")]


@pytest.fixture
def cluster(tmp_path):
    with Cluster(tmp_path) as cluster:
        yield cluster


def test_every_driver_finds_the_front_and_leaves_nothing_behind(cluster, caplog):
    cluster.worker(), cluster.worker()
    model, front = gainful_knapsack()
    with distributed.Client(cluster.address, set_as_default=False, timeout=120) as client:
        client.wait_for_workers(2)
        for algorithm in "bnb", "box":
            assert gives(ps.solve(model, algorithm=algorithm, client=client), front)
        assert "one worker" not in caplog.text

        few, few_front = gainful_knapsack(size=7)
        for algorithm in "gia", "oia", "aem":
            run = ps.solve(few, algorithm=algorithm, backend="native", client=client)
            assert gives(run, few_front)
            assert f"{algorithm} makes one call at a time" in caplog.text

        # Each call finds a point or closes a box, however the calls were batched.
        run = ps.solve(model, backend=WatchedSolver, client=client)
        assert gives(run, front)
        assert run.stats.sat_calls == len(cluster.noted("found")) >= len(front)
        assert run.stats.unsat_calls == len(cluster.noted("empty")) > 0
        assert len(cluster.noted("made")) == len(set(cluster.noted("made")))
        until(lambda: sorted(cluster.noted("closed")) == sorted(cluster.noted("made")))

        tied, solutions = gainful_knapsack(most=2)
        listed = ps.solve(tied, all_solutions=True, client=client)
        expected = sorted(taken for ties in solutions.values() for taken in ties)
        assert len(expected) > len(solutions)
        assert sorted(tuple(point.solution["take"]) for point in listed) == expected

        run = ps.solve(model, algorithm="box", client=client)
        for _ in zip(range(3), run, strict=False):
            pass
        assert run.status == "stopped"
        assert gives(run, front)
        until(lambda: not client.run_on_scheduler(lambda dask_scheduler: len(dask_scheduler.tasks)))


def test_candidates_are_found_on_the_cluster(cluster, monkeypatch):
    cluster.worker()
    model, front = gainful_knapsack()
    monkeypatch.setattr("paretosat.finders.finder.Finder.report", None)  # in this process only
    finders_first(monkeypatch, 20, lambda step: step == 19 and run.stop())
    run = ps.solve(model, scheduler=cluster.address)
    result = run.result()
    assert result.candidates and result.bounds
    assert_true_of(list(front), [-1] * 3, result.points, result)


def test_workers_may_come_late_and_die(cluster, caplog):
    model, front = gainful_knapsack()
    run = ps.solve(model, backend=WatchedSolver, scheduler=cluster.address)
    with ThreadPoolExecutor(1) as background:
        try:
            finished = background.submit(gives, run, front)
            until(lambda: "no workers" in caplog.text or finished.done())
            (cluster.folder / "notes" / "hang").write_text("5")
            doomed = cluster.worker()
            until(lambda: cluster.noted("hanging") or finished.done())
            (cluster.folder / "notes" / "hang").unlink()
            assert run.count > 0
            heir = cluster.worker()
            doomed.kill()
            assert finished.result(120)
        finally:
            run.stop()
    assert sorted(cluster.noted("made")) == sorted([doomed.pid, heir.pid])
    assert "lost the worker" in caplog.text


def test_a_stop_ends_remote_calls_and_a_lost_scheduler_is_an_error(cluster):
    cluster.worker()
    model, _ = gainful_knapsack()
    (cluster.folder / "notes" / "hang").write_text("3")
    runs = [ps.solve(model, backend=WatchedSolver, scheduler=cluster.address) for _ in range(2)]
    with ThreadPoolExecutor(1) as background:
        try:
            stopped = background.submit(runs[0].result)
            until(lambda: cluster.noted("hanging") or stopped.done())
            runs[0].stop()
            assert stopped.result(120).reason == "interrupt"
            until(lambda: cluster.noted("closed"))

            failed = background.submit(runs[1].result)
            until(lambda: len(cluster.noted("hanging")) == 2 or failed.done())
            cluster.scheduler.kill()
            with pytest.raises(ps.SolverError, match="lost the connection"):
                failed.result(120)
            assert (runs[1].status, runs[1].reason) == ("stopped", "error")
        finally:
            for run in runs:
                run.stop()


def test_a_stopped_command_resumes_on_a_cluster(cluster, tmp_path):
    cluster.worker()
    path, front = instance("knapsack-18x3.json")
    output = tmp_path / "run.jsonl"
    command = ["solve", path, "--output", output, "--resume"]
    command += ["--algorithm", "box", "--scheduler", cluster.address]
    assert paretosat(*command, "--max-points", 5).returncode == 3
    assert paretosat(*command).returncode == 0
    result = ps.read_result(output)
    assert result.status == "complete"
    assert sorted(point.objectives for point in result.points) == front


def test_a_worker_takes_part_only_if_it_has_the_same_code(cluster, tmp_path):
    def copy(name):
        skipped = shutil.ignore_patterns("__pycache__")
        return shutil.copytree(ROOT / "paretosat", tmp_path / name / "paretosat", ignore=skipped)

    older, edited, from_windows = copy("older"), copy("edited"), copy("windows")
    (older / "workers" / "cluster" / "release.py").unlink()
    source = Path("backends", "sat", "solver.py")
    lines = (ROOT / "paretosat" / source).read_text()
    (edited / source).write_text(lines + "# mended\n")
    (from_windows / source).write_text(lines, newline="\r\n")

    model, front = gainful_knapsack(4)
    with distributed.Client(cluster.address, set_as_default=False, timeout=120) as client:
        for package, cause in (older, "is older"), (edited, "differs"):
            worker = cluster.worker(path=package.parent)
            with pytest.raises(ps.InputError, match=f"its paretosat {cause}.*restart the worker"):
                ps.solve(model, backend="sat", client=client).result()
            worker.kill()
            until(lambda: not client.nthreads())
        cluster.worker(path=from_windows.parent)
        assert gives(ps.solve(model, backend="sat", client=client), front)


def test_an_unreachable_scheduler_is_named():
    with socket.socket() as unheard:
        unheard.bind(("127.0.0.1", 0))
        address = f"tcp://127.0.0.1:{unheard.getsockname()[1]}"
        with pytest.raises(ps.InputError, match=f"cannot reach a Dask scheduler at {address}"):
            ps.solve(gainful_knapsack(4)[0], backend="sat", scheduler=address).result()


def test_without_dask_the_error_names_the_extra(monkeypatch):
    monkeypatch.setitem(sys.modules, "distributed", None)
    with pytest.raises(ps.InputError, match='extra "cluster"'):
        ps.solve(gainful_knapsack(4)[0], backend="sat", client=object()).result()


@pytest.mark.parametrize(
    "options",
    [{"scheduler": ""}, {"scheduler": 1}, {"client": 1}, {"scheduler": "x", "client": 1}],
)
def test_what_names_no_cluster_is_refused(options):
    with pytest.raises(ps.InputError, match=r"scheduler|client"):
        ps.solve(gainful_knapsack(4)[0], backend="sat", **options).result()
