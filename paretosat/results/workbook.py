"""A result as a workbook: the plans, what each consists of, and the question that they answer."""

from collections.abc import Iterator, Mapping, Sequence
from itertools import chain

from paretosat.formats.reals import full_text
from paretosat.formats.spreadsheet import Spreadsheet, Value
from paretosat.model.model import Declaration
from paretosat.result import Header, Point, Segment
from paretosat.results.attachment import attached
from paretosat.results.csv_writer import variable_columns, variable_values
from paretosat.results.jsonl import JsonLinesWriter
from paretosat.results.spread import spread
from paretosat.results.table import OPEN_LEGEND, SEGMENT_LEGEND, rows_taken
from paretosat.results.writer import Ending, best_first, summary

Entry = tuple[list[Value], Point]
# Each cell takes time to write, and a run must end soon after it is stopped.
_MOST_CANDIDATE_CELLS = 40_000
_MOST_CANDIDATES_OF_SPREAD = 50

Table = tuple[Sequence[str], Mapping[str, Sequence[Value]]]
"""The header of the user's table, and each row's cells by its label."""


def workbook(
    header: Header,
    variables: Sequence[Declaration],
    table: Table | None,
    found: Sequence[Point | Segment],
    ending: Ending,
) -> tuple[bytes, list[str]]:
    """The file, and notes on whatever did not fit a spreadsheet's limits."""
    book = Spreadsheet()
    plans, left_out = _entries(header, found, 1), []
    parts = [("plan", "Plans", "Chosen rows" if table else "Solutions", plans)]
    if ending.candidates:
        details = "Candidate rows" if table else "Candidate solutions"
        candidates = _entries(header, ending.candidates, len(found) + 1)
        parts.append(("unproven candidate", "Candidates", details, candidates))
    for noun, title, details, entries in parts:
        keys = [noun, "segment end"] if any(key[1:] for key, _ in entries) else [noun]
        columns = [f"{name} ({s})" for name, s in zip(header.names, header.senses, strict=True)]
        columns += [text for name in header.limits for text in (name, f"limit on {name}")]
        columns += ["chosen rows"] * bool(table)
        labels = variables if table else None
        overview = ([*key, *_overview(header, point, labels)] for key, point in entries)
        book.add(title, _titles(keys, columns), overview)
        is_large = entries is not plans and _is_large(entries, variables, table)
        detailed = _affordable(header, entries, variables, table) if is_large else entries
        if len(detailed) < len(entries):
            left_out.append(
                f'"{details}" has {len(detailed):,} of the {len(entries):,} candidates, from all'
                " over them; paretosat pick --candidates reads any of them from this file"
            )
        if table:
            rows = (
                [*key, *table[1][label]]
                for key, point in detailed
                for label in table[1]
                if point.solution[label]
            )
            book.add(details, _titles(keys, table[0]), rows)
        elif is_large:
            names = variable_columns(variables)
            rows = (
                [*key, name, value]
                for key, point in detailed
                for name, value in zip(names, variable_values(variables, point), strict=True)
                if value != 0
            )
            book.add(details, [*keys, "variable", "value, if not 0"], rows)
        else:
            rows = ([*key, *variable_values(variables, point)] for key, point in detailed)
            book.add(details, _titles(keys, variable_columns(variables)), rows)

    def notes() -> Iterator[tuple[str, str]]:
        # Lazy, so that the notes cover the rows of the question too.
        yield from (("note", note) for note in left_out + book.notes)

    question = chain(_question(header), _outcome(header, found, ending), notes())
    book.add("Question", ["item", "what was asked, and what came of it"], question, is_prose=True)
    data = book.finish("Plans" if ending.status == "complete" else "Question")
    return attached(data, _records(header, found, ending)), left_out + book.notes


def _is_large(entries: list[Entry], variables: Sequence[Declaration], table: Table | None) -> bool:
    values = variable_values(variables, entries[len(entries) // 2][1])
    cells = sum(values) * len(table[0]) if table else len(values)
    return len(entries) * cells > _MOST_CANDIDATE_CELLS


def _affordable(
    header: Header, entries: list[Entry], variables: Sequence[Declaration], table: Table | None
) -> list[Entry]:
    """A spread of them, with room for a row for each value that is not 0."""
    plans = [plan for _, plan in entries]
    rows = sum(value != 0 for value in variable_values(variables, plans[len(plans) // 2]))
    cells = max(1, rows * (len(table[0]) if table else 3))
    count = min(_MOST_CANDIDATE_CELLS // cells, _MOST_CANDIDATES_OF_SPREAD)
    return [entries[place] for place in spread(header, plans, max(1, count))]


def _records(header: Header, found: Sequence[Point | Segment], ending: Ending) -> str:
    writer = JsonLinesWriter(header, ())
    lines = map(writer.found, found)
    return "".join([writer.start(), writer.backends(ending.backends), *lines, writer.end(ending)])


def _entries(header: Header, found: Sequence[Point | Segment], first: int) -> list[Entry]:
    """Each plan or end of a segment, after its number and, if there are segments, which end."""
    entries: list[Entry] = []
    no_end = [None] * any(isinstance(each, Segment) for each in found)
    for number, each in enumerate(best_first(header, found), first):
        if isinstance(each, Point):
            entries.append(([number, *no_end], each))
            continue
        for word, end, is_open in zip(("from", "to"), each.ends, each.open, strict=True):
            entries.append(([number, word + " (open)" * is_open], end))
    return entries


def _titles(keys: Sequence[str], columns: Sequence[str]) -> list[str]:
    """The user's titles stay as they are, so ours give way to them."""
    taken, titles = {column.casefold() for column in columns}, []
    for key in keys:
        while key in taken:
            key += " #"
        titles.append(key)
    return [*titles, *columns]


def _overview(header: Header, point: Point, rows: Sequence[Declaration] | None) -> list[Value]:
    values: list[Value] = list(point.objectives)
    for name, limit in header.limits.items():
        values += point.totals.get(name), limit
    return values if rows is None else [*values, rows_taken(rows, point)]


def _question(header: Header) -> Iterator[tuple[str, str]]:
    query = header.query
    yield "file", header.source or "standard input"
    for name, sense in zip(header.names, header.senses, strict=True):
        yield f"{sense}imise", name
        if name in query.get("bounds", {}):
            relation = "<=" if sense == "min" else ">="
            yield "bound", f"{name} {relation} {full_text(query['bounds'][name])}"
    flags = query.get("table", {})
    yield from (("require", text) for text in flags.get("require", ()))
    yield from (("one row per", text) for text in flags.get("one_per", ()))
    if "weights" in query:
        yield "weights", ", ".join(map(full_text, query["weights"]))
    if "order" in query:
        yield "order", ", ".join(query["order"])
    if query.get("all_solutions"):
        yield "all solutions", "plans that tie in every objective are all listed"


def _outcome(
    header: Header, found: Sequence[Point | Segment], ending: Ending
) -> Iterator[tuple[str, str]]:
    *verdict, method = summary(header, ending, most_names=None, found=found).splitlines()
    yield from (("result", line.strip()) for line in verdict)
    yield "method", method
    if found:
        yield "plans", "no other plan is as good in every objective and better in one"
    if segments := [each for each in found if isinstance(each, Segment)]:
        yield "segments", SEGMENT_LEGEND
        if any(any(segment.open) for segment in segments):
            yield "segments", OPEN_LEGEND
    if ending.candidates:
        yield "candidates", "they meet the requirements, but a better plan may exist"
