"""Markdown on standard output, a row at a time, kept by section for the page of results."""

from dataclasses import dataclass, field

from benchmarks.measurement import Measurement

SUMMARY_COLUMNS = ("comparison", "instances", "typical ratio", "worst ratio", "worst instance")


@dataclass
class Report:
    faults: list[str] = field(default_factory=list)
    """Our own runs that gave a wrong front, or crashed."""
    summary: dict[str, str] = field(default_factory=dict)
    """The row of each section that compares us with a peer, by its title."""
    images: dict[str, dict[str, str]] = field(default_factory=dict)
    """The SVGs that go beside the page, by a section's title and then by file name."""
    _title: str = ""
    _lines: dict[str, list[str]] = field(default_factory=dict)
    _incomplete: set[str] = field(default_factory=set)
    _columns: tuple[str, ...] = ()
    """Of a table that has no row yet."""
    _measured: set[str] = field(default_factory=set)

    def section(self, title: str) -> None:
        print(f"\n### {title}", flush=True)
        self._title, self._columns = title, ()

    @property
    def is_blank(self) -> bool:
        """Whether this section has given neither a row nor a reason."""
        return self._title not in self._measured | self._incomplete

    def text(self, text: str) -> None:
        self._print(f"\n{text}")

    def image(self, description: str, name: str, svg: str) -> None:
        self.images.setdefault(self._title, {})[name] = svg
        self.text(f"![{description}]({name})")

    def skip(self, reason: str) -> None:
        """Say what is missing from this section, which then never replaces one in the page."""
        self._incomplete.add(self._title)
        self.text(reason)

    def table(self, *columns: str) -> None:
        """Its heading is printed with its first row, so no table is ever empty."""
        self._columns = columns

    def row(self, *cells: object) -> None:
        self._print_heading()
        self._measured.add(self._title)
        self._print(markdown_row(*cells))

    def summarise(self, *cells: object) -> None:
        self.summary[self._title] = markdown_row(self._title, *cells)

    def complete_sections(self) -> dict[str, str]:
        """The text of each section that skipped nothing, by its title."""
        return {
            title: "\n".join(lines)
            for title, lines in self._lines.items()
            if title and title not in self._incomplete
        }

    def finish(self) -> None:
        self._title = ""
        if self.summary:
            self.text("### Summary")
            self.table(*SUMMARY_COLUMNS)
            self._print_heading()
            self._print("\n".join(self.summary.values()))
        for fault in self.faults:
            self.text(f"**Fault:** {fault}")

    def _print_heading(self) -> None:
        if self._columns:
            rule = markdown_row(*["---"] * len(self._columns))
            self._print(f"\n{markdown_row(*self._columns)}\n{rule}")
            self._columns = ()

    def _print(self, line: str) -> None:
        print(line, flush=True)
        self._lines.setdefault(self._title, []).append(line)


def markdown_row(*cells: object) -> str:
    return "| " + " | ".join(map(str, cells)) + " |"


def figure(value: float) -> str:
    return f"{value:,.0f}" if value >= 99.5 else f"{value:#.2g}".rstrip(".")


def seconds(result: Measurement | None) -> str:
    if result is None:
        return ""
    if not result.timed:
        return f"**{result.status}**"
    return ("" if result.finished else ">") + figure(result.seconds)


def progress(result: Measurement | None) -> str:
    """The time of a finished run, or how many points a capped one gave."""
    if result and result.status == "capped":
        return f"{len(result.front):,} in {figure(result.seconds)} s"
    return seconds(result)


def mebibytes(result: Measurement | None) -> str:
    return f"{result.peak_bytes / 2**20:,.0f}" if result else ""


def points(result: Measurement) -> str:
    return f"{len(result.front):,}" if result.finished else ""
