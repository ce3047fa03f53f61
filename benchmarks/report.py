"""Markdown on standard output, a row at a time, and the tally of targets."""

from dataclasses import dataclass, field

from benchmarks.measurement import Measurement

_VERDICTS = {True: "met", False: "**missed**", None: "not measured"}


@dataclass
class Report:
    targets: list[tuple[str, str, bool | None]] = field(default_factory=list)
    faults: list[str] = field(default_factory=list)
    """Our own runs that gave a wrong front, or crashed."""

    def text(self, text: str) -> None:
        print(f"\n{text}", flush=True)

    def table(self, *columns: str) -> None:
        print()
        self.row(*columns)
        self.row(*["---"] * len(columns))

    def row(self, *cells: object) -> None:
        print("| " + " | ".join(map(str, cells)) + " |", flush=True)

    def target(self, target: str, measured: str, met: bool | None) -> str:
        """Record a target for the summary, and give its verdict."""
        self.targets.append((target, measured, met))
        return _VERDICTS[met]

    def summary(self) -> None:
        self.text("### Targets")
        self.table("target", "measured", "verdict")
        for target, measured, met in self.targets:
            self.row(target, measured, _VERDICTS[met])
        for fault in self.faults:
            self.text(f"**Fault:** {fault}")


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.2g}".rstrip(".")


def seconds(result: Measurement | None) -> str:
    if result is None:
        return ""
    if not result.timed:
        return f"**{result.status}**"
    return ("" if result.finished else ">") + figure(result.seconds)


def mebibytes(result: Measurement | None) -> str:
    return f"{result.peak_bytes / 2**20:,.0f}" if result else ""


def points(result: Measurement) -> str:
    return f"{len(result.front):,}" if result.finished else ""
