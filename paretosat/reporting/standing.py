"""What a result does and does not claim, in words for someone who never saw the run."""

from typing import Any

from paretosat.analysis.front import points_and_ends
from paretosat.formats.exact_json import dumps
from paretosat.formats.text import counted, percent, printable
from paretosat.result import Result
from paretosat.results.quality import amounts_text, candidate_notes, gap_margins

_CAUSES = {
    "time": "at its time limit",
    "points": "at its point limit",
    "gap": "once it was within the gap asked for",
    "precision": "where the solver was not precise enough",
    "interrupt": "on an interrupt",
    "error": "on an error",
    None: "early",
}


def standing_of(result: Result) -> dict[str, Any]:
    """`whole` says that the points are all of the model's front, with no bound to cut it."""
    query = result.header.query
    asked = next((key for key in ("weights", "order") if query.get(key)), None)
    bounds = bounds_of(result)
    gap = candidate_gap = None
    given = result.points or result.segments
    piece = "point or segment" if result.segments else "point"
    if result.status == "infeasible":
        label = "Infeasible"
        notes = [f"It is proven that no solution exists{' within the bounds' * bool(bounds)}."]
    elif result.status == "stopped":
        label = "Candidates only" if result.candidates and not given else "Partial front"
        notes = [f"The run {ending_of(result)}."]
        if given:
            notes.append(f"Every {piece} here is proven, and more may exist.")
        else:
            notes.append("It proved no point." if result.candidates else "Points may exist.")
        # A gap of 1 is no bound: a missing point may lie many times these points' range away.
        if given and result.gap is not None and result.gap < 1:
            gap = percent(result.gap, digits=3)
            ends = points_and_ends(result)
            margins = gap_margins(result.header, result.gap, ends, result.candidates)
            notes.append(
                f"No missing point beats these by more than {gap} of their range in each"
                f" objective: that is {amounts_text(result.header, margins)}."
            )
        elif given and result.candidate_gap is None and not result.candidates:
            notes.append("Nothing is proven about how much better a missing point may be.")
        if result.candidates:
            notes.append(
                f"It found {counted(len(result.candidates), 'candidate')}: checked on the model,"
                " but not proven, so a better plan may exist."
            )
        if (result.candidates or not gap) and (clauses := candidate_notes(result.header, result)):
            sentence = "; ".join(clauses)
            if given and result.candidates:
                sentence = f"with points and candidates taken together, {sentence}"
            notes.append(f"{sentence[0].upper()}{sentence[1:]}.")
            if result.candidate_gap is not None:
                is_loose = result.candidate_gap >= 1
                candidate_gap = "100% or more" if is_loose else percent(result.candidate_gap)
    elif asked:
        label = "Best point only"
        notes = [f"It is proven best for the {asked} given. The rest of the front was not sought."]
    elif len(result.header.names) == 1:
        label = "Complete"
        notes = ["With one objective the front is one point, the proven optimum."]
    else:
        label = "Complete within bounds" if bounds else "Complete front"
        notes = [
            f"Every solution{' within the bounds' * bool(bounds)} is equalled or beaten by a"
            f" {piece} here, and none of these can gain in one objective without losing in another."
        ]
    if result.tolerance is not None:
        notes.append(
            f"This rests on a tolerance of {result.tolerance:g} of each objective's range."
        )
    if bounds:
        notes.append(f"Bounds: {', '.join(bounds)}.")
    conflict = result.conflict
    return {
        "status": result.status,
        "label": label,
        "notes": " ".join(notes),
        "gap": gap,
        "candidateGap": candidate_gap,
        "whole": result.status == "complete" and not asked and not bounds,
        "conflict": [*map(printable, conflict.constraints + conflict.bounds)] if conflict else [],
    }


def ending_of(result: Result) -> str:
    if result.status == "stopped":
        return f"stopped {_CAUSES[result.reason]}"
    return "finished" if result.status == "complete" else "proved that no solution exists"


def bounds_of(result: Result) -> list[str]:
    header = result.header
    bounds = header.query.get("bounds")
    return [
        f"{printable(name)} {'≤' if sense == 'min' else '≥'} {dumps(bounds[name])}"
        for name, sense in zip(header.names, header.senses, strict=True)
        if isinstance(bounds, dict) and name in bounds
    ]
