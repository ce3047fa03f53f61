"""A JSON Lines result as a checkpoint: read back, then added to.

Records are only appended, and each is true by itself, so any prefix of the file is a checkpoint.
The one exception is the ending of a stopped run, which is cut off when the run goes on.
"""

import json
import os
from collections.abc import Callable, Iterable, Iterator, Sequence
from contextlib import suppress
from dataclasses import replace

from paretosat.errors import InputError, ParetosatError
from paretosat.formats.exact_json import JsonValue, dumps, loads
from paretosat.formats.text import number_text, printable
from paretosat.result import Bound, Header, Point, Segment
from paretosat.results import jsonl
from paretosat.results.file import START, lock, refuse_unfinished
from paretosat.results.reader import Saved, read_records
from paretosat.results.writer import Ending


class Checkpoint:
    """Opens and locks the file at once, but changes older content only with the first record."""

    def __init__(self, path: str | os.PathLike[str], *, resume: bool, force: bool) -> None:
        self._path = os.path.abspath(path)
        self.name = printable(os.fspath(path))
        self._resume = resume
        self._created = not os.path.lexists(path)
        if os.path.exists(path) and not os.path.isfile(path):
            raise InputError(f"{self.name}: cannot write to it: it is not an ordinary file")
        try:
            descriptor = os.open(path, os.O_RDWR | os.O_CREAT | getattr(os, "O_BINARY", 0), 0o666)
        except OSError as error:
            raise InputError(f"{self.name}: cannot write to it: {error.strerror}") from None
        self._file = open(descriptor, "r+b", buffering=0)  # noqa: SIM115
        try:
            lock(self._file, self.name)
            if not resume and not force:
                refuse_unfinished(self._path, self.name)
        except BaseException:
            self._file.close()
            raise
        # Bytes to keep, and the distinct points and the segments in them: one value, so Ctrl-C
        # cannot part them.
        self._written = (0, 0, 0)
        self._writer: jsonl.JsonLinesWriter | None = None
        self._opening = ""
        """What must be written before the next record."""

    def read(self, is_model: Callable[[str], bool], query: object) -> Saved | None:
        """What the file holds, or None to start afresh. `is_model` is asked about its hash."""
        if not self._resume:
            return None
        kept, ended = 0, False

        def records() -> Iterator[JsonValue]:
            nonlocal kept, ended
            with open(self._file.fileno(), "rb", closefd=False) as lines:
                lines.seek(0)
                for number, line in enumerate(lines, 1):
                    if record := _parsed(line, f"{self.name}, line {number}", first=not kept):
                        yield record
                        ended = ended or record["type"].value == "end"
                        if not ended and record["type"].value != "candidate":
                            kept = lines.tell()
                            self._opening = "" if line.endswith(b"\n") else "\n"

        if (saved := read_records(records())) is None:
            self._opening = ""
            return None
        if not is_model(saved.header.model):
            raise InputError(f"{self.name}: it is a result of another model; name another file")
        if saved.header.query != loads(dumps(query), self.name).value:
            raise InputError(
                f"{self.name}: it is a result of other bounds or options,"
                f" {printable(dumps(saved.header.query))}; give the same, or name another file"
            )
        self._written = (kept, len({at.objectives for at in saved.points}), len(saved.segments))
        return saved

    def start_over(self, saved: Saved, solutions: Iterable[Point]) -> Saved:
        """Keep nothing of what was read but these, as candidates under a new `start` record."""
        self._written, self._opening = (0, 0, 0), ""
        return Saved(saved.header, candidates=list(solutions))

    def begin(self, header: Header, saved: Saved | None) -> None:
        self._writer = jsonl.JsonLinesWriter(header, ())
        if saved:
            # Its candidates go with its ending, so they are put back in the same write.
            resumed = jsonl.resume_record(header, saved.stats if saved.status else None)
            self._opening += resumed if self._written[0] else self._writer.start()
            seen = {point.objectives for point in saved.seen}
            unseen = [point for point in saved.candidates if point.objectives not in seen]
            self._opening += "".join(map(jsonl.seen_record, unseen))
        else:
            self._opening = self._writer.start()
            # A back end may yet refuse the model, and that must not cost the user an older file.
            if not os.fstat(self._file.fileno()).st_size:
                self._append("")

    def backends(self, names: Sequence[str]) -> None:
        assert self._writer
        if (records := self._writer.backends(names)) and not self._file.closed:
            self._append(records)

    def point(self, point: Point, count: int) -> None:
        """`count` is the number of distinct points, with this one."""
        assert self._writer
        self._append(self._writer.point(point), count)

    def segment(self, segment: Segment) -> None:
        assert self._writer
        self._append(self._writer.segment(segment), new_segments=1)

    def progress(
        self, seen: Sequence[Point], empty: Sequence[jsonl.Corner], bounds: Sequence[Bound] = ()
    ) -> None:
        if (seen or empty or bounds) and not self._file.closed:
            records = [*map(jsonl.seen_record, seen), *map(jsonl.bound_record, bounds)]
            self._append("".join(records) + jsonl.empty_records(empty))

    def end(self, ending: Ending, *, refused: bool = False) -> None:
        """Write the ending and let go of the file. A `refused` model leaves it as it was."""
        try:
            if self._file.closed or self._writer is None:
                return
            if refused and not any(self._written[1:]) and self._created:
                self._written = (0, 0, 0)
            elif not (refused and self._opening):
                self._cut()
                _, points, segments = self._written  # The file may hold fewer than the run.
                # Its bounds were written as they came.
                written = replace(ending, points=points, segments=segments, bounds=())
                self._append(self._writer.end(written))
        finally:
            self.close()

    def close(self) -> None:
        if not self._file.closed:
            with suppress(OSError):
                if self._created and not self._written[0]:
                    os.remove(self._path)
            self._file.close()

    def _cut(self) -> None:
        with suppress(OSError):
            self._file.truncate(self._written[0])

    def _append(self, text: str, count: int | None = None, new_segments: int = 0) -> None:
        length, points, segments = self._written
        data = (self._opening + text).encode()
        try:
            if self._opening:
                self._file.truncate(length)
            self._file.seek(length)
            rest = memoryview(data)
            while rest:
                rest = rest[self._file.write(rest) :]
        except OSError as error:
            self._cut()
            self.close()
            raise ParetosatError(
                f"{self.name}: cannot write to it: {error.strerror};"
                " --resume goes on from what it holds"
            ) from None
        written = length + len(data), count or points, segments + new_segments
        self._written, self._opening = written, ""


def _parsed(line: bytes, where: str, *, first: bool) -> JsonValue | None:
    """None for a blank line, and for the half of one that a killed run left."""
    try:
        return loads(line.decode("utf-8-sig"), where) if line.strip() else None
    except (json.JSONDecodeError, UnicodeDecodeError):
        ours = not first or START.startswith(line[: len(START)])
        if line.endswith(b"\n") or not ours:
            raise InputError(
                f"{where}: not a JSON record; --resume needs a result in JSON Lines"
            ) from None
        return None


def not_borne_out(point: Point, file_name: str) -> InputError:
    return InputError(
        f"{file_name}: the model does not bear out the solution at"
        f" ({', '.join(map(number_text, point.objectives))}); paretosat verify says why"
    )
