"""What every section works with: the instances, and checked measurements that are taken once."""

from collections.abc import Sequence
from dataclasses import dataclass, field, replace
from decimal import Decimal
from fnmatch import fnmatch
from pathlib import Path
from types import ModuleType

from benchmarks.measurement import ROOT, Front, Measurement, measure
from benchmarks.peers import installed, pddmodo
from benchmarks.report import Report

# A peer may run this many times as long as we did, so that a cap never hides a loss.
_LEAST_LEAD = 1.5
# These hold other draws of the recipes behind `instances/`, in files of the same names.
_NAMED_WITH_FOLDER = ("paper", "fresh")


def name(path: Path) -> str:
    folder = path.parent.name
    return f"{folder}/{_stem(path)}" if folder in _NAMED_WITH_FOLDER else _stem(path)


@dataclass
class Bench:
    data: Path
    only: Sequence[str]
    cap: float
    limit: float
    pddmodo_folder: Path | None
    seed: int
    hard_cap: float = 10
    adopted_folder: Path = ROOT.parent / "shared" / "cases" / "cpsat"
    peers: bool = True
    """Whether the Python peers run."""
    times: Sequence[float] = (2, 5, 20)
    """The time limits on a large program, in rising order."""
    sample_script: Path | None = None
    report: Report = field(default_factory=Report)
    fronts: dict[Path, Front] = field(default_factory=dict)
    """The fronts of instances that have no file for theirs."""
    _absent: list[str] = field(default_factory=list)
    """What the section under way asked for, and `data` lacks."""
    _ours: dict[tuple[object, ...], Measurement] = field(default_factory=dict)
    _peers: dict[tuple[str, Path], Measurement] = field(default_factory=dict)

    def wants(self, instance: str) -> bool:
        forms = instance, instance.rpartition("/")[2]
        return any(fnmatch(form, pattern) for form in forms for pattern in self.only)

    def run(self, section: ModuleType) -> None:
        """Run a section, and say why it left out anything that it did."""
        self._absent.clear()
        self.report.section(section.TITLE)
        section.run(self)
        if self._absent:
            absent = ", ".join(f"`{each}`" for each in self._absent)
            self.report.skip(f"Skipped, because the folder of `--data` lacks them: {absent}.")
        elif self.report.is_blank:
            self.report.skip("Skipped: `--only` chooses none of its instances.")

    def instances(self, folder: str = "*", beside: str = ".front") -> list[Path]:
        """The chosen instances that have a known front, in the order of their names."""
        present = [
            path
            for path in sorted(self.data.glob(f"{folder}/*.*"))
            if not path.name.endswith((beside, ".model.json"))
            and _front_file(path, beside).exists()
        ]
        if not present and folder != "*":
            self._absent.append(f"{folder}/*")
        return [path for path in present if self.wants(name(path))]

    def named(self, names: Sequence[str]) -> list[Path]:
        present = {name(path): path for path in self.instances()}
        self._absent += [each for each in names if self.wants(each) and each not in present]
        return [present[instance] for instance in names if instance in present]

    def known_front(self, path: Path) -> Front | None:
        if not _front_file(path).exists():
            return self.fronts.get(path)
        lines = _front_file(path).read_text().splitlines()
        return sorted(tuple(map(Decimal, line.split())) for line in lines if line.strip())

    def ours(
        self,
        path: Path,
        *,
        algorithm: str = "auto",
        backend: str = "auto",
        workers: int = 1,
        shuffled: bool = False,
        cap: float | None = None,
    ) -> Measurement:
        arguments = (path, algorithm, backend, workers, self.seed if shuffled else "")
        key = (*arguments, cap)
        if key not in self._ours:
            self._ours[key] = measure("benchmarks.ours.solve", arguments, cap or self.limit)
        # A generated instance may get its known front only after our run, so check every time.
        result = self._checked(path, self._ours[key])
        how = f"{algorithm} on {backend}, workers {workers}" + ", shuffled" * shuffled
        fault = f"{name(path)} ({how}): {result.status}"
        if result.status in ("wrong", "failed") and fault not in self.report.faults:
            self.report.faults.append(fault)
        return result

    def peer(self, peer: str, path: Path, cap: float | None) -> Measurement:
        earlier = self._peers.get((peer, path))
        if earlier is None or (earlier.status == "capped" and (not cap or cap > earlier.seconds)):
            result = measure("benchmarks.peers", (peer, path), cap)
            self._peers[peer, path] = self._checked(path, result)
        return self._peers[peer, path]

    def available(self, peers: Sequence[str]) -> list[str]:
        return list(filter(installed, peers)) if self.peers else []

    def race(self, peers: Sequence[str], path: Path) -> dict[str, Measurement]:
        """Each installed peer in turn, capped at the best time so far."""
        cap, results = self._peer_cap(path, self.cap), {}
        for peer in self.available(peers):
            result = results[peer] = self.peer(peer, path, cap)
            if result.finished:
                cap = min(cap, result.seconds)
        return results

    def pddmodo(self, path: Path, cap: float) -> Measurement | None:
        """None if there is no binary for this many objectives."""
        if not self.pddmodo_folder:
            return None
        result = pddmodo.measure(self.pddmodo_folder, path, self._peer_cap(path, cap))
        return self._checked(path, result) if result else None

    def _peer_cap(self, path: Path, cap: float) -> float:
        ours = self.ours(path)
        return max(cap, _LEAST_LEAD * ours.seconds) if ours.finished else cap

    def _checked(self, path: Path, result: Measurement) -> Measurement:
        known = self.known_front(path)
        if known is None or not result.timed:
            return result
        right = result.front == known if result.finished else is_part(result.front, known)
        return result if right else replace(result, status="wrong")


def is_part(points: Front, front: Front) -> bool:
    """Whether every point is on the front, and none is repeated."""
    return len(set(points) & set(front)) == len(points)


def _front_file(path: Path, suffix: str = ".front") -> Path:
    return path.with_name(f"{_stem(path)}{suffix}")


def _stem(path: Path) -> str:
    return path.name.partition(".")[0]
