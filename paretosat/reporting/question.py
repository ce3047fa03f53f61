"""What a run was asked and how it ended, for someone who never saw the command."""

from paretosat.formats.exact_json import dumps
from paretosat.formats.text import printable
from paretosat.reporting.standing import bounds_of, ending_of
from paretosat.result import Result


def question_of(result: Result) -> list[tuple[str, list[str]]]:
    """Each heading with its entries. One that has none is left out."""
    header, query = result.header, result.header.query
    table = query["table"] if isinstance(query.get("table"), dict) else {}
    requirements = [
        *_texts(table.get("require")),
        *(f"exactly one row per {column}" for column in _texts(table.get("one_per"))),
        *bounds_of(result),
    ]
    sought = []
    if weights := _texts(query.get("weights")):
        sought.append(f"the best point for the weights {', '.join(weights)}")
    if order := _texts(query.get("order")):
        sought.append(f"the best point in {', then '.join(order)}")
    if query.get("all_solutions"):
        sought.append("every solution at each point")
    objectives = zip(header.senses, header.names, strict=True)
    parts = {
        "File": [header.source] if header.source else [],
        "Objectives": [f"{sense}imise {name}" for sense, name in objectives],
        "Requirements": requirements,
        "Asked for": sought,
        "The run": [f"{ending_of(result)}, after {result.stats.seconds:.2f} s"],
    }
    return [(heading, list(map(printable, texts))) for heading, texts in parts.items() if texts]


def _texts(entries: object) -> list[str]:
    listed = entries if isinstance(entries, list | tuple) else []
    return [entry if isinstance(entry, str) else dumps(entry) for entry in listed]
