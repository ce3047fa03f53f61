"""Puts a run's tables into the page of results, and leaves the rest of the page as it is."""

import re
from collections.abc import Mapping

from benchmarks.report import SUMMARY_COLUMNS, markdown_row

_RESULTS = re.compile(r"^## Results\n.*?(?=^## |\Z)", re.M | re.S)
_SUMMARY = re.compile(rf"^{re.escape(markdown_row(*SUMMARY_COLUMNS))}\n(\|.*\n)*", re.M)


def accepts_results(page: str) -> bool:
    return bool(_RESULTS.search(page) and _SUMMARY.search(page))


def updated(page: str, sections: Mapping[str, str], summary: Mapping[str, str]) -> str:
    """Sections and summary rows are given by title. One that the page lacks is added last."""

    def merge_sections(match: re.Match[str]) -> str:
        opening, *parts = re.split(r"^### ", match[0], flags=re.M)
        bodies = dict(part.partition("\n")[::2] for part in parts) | dict(sections)
        return opening + "".join(
            f"### {title}\n\n{body.strip()}\n\n" for title, body in bodies.items()
        )

    def merge_summary(match: re.Match[str]) -> str:
        rows = {row.split("|")[1].strip(): row for row in match[0].splitlines()} | dict(summary)
        return "\n".join(rows.values()) + "\n"

    return _SUMMARY.sub(merge_summary, _RESULTS.sub(merge_sections, page), count=1)
