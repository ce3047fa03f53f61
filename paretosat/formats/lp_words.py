"""Cuts an LP file into sections of words, and reads numbers and sums from them."""

import re
from collections.abc import Iterator

from paretosat.errors import InputError
from paretosat.formats.linear.program import INFINITIES, NUMBER, Column, Program, Terms, number
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number

RELATIONS = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">="}
RELATIONS |= {"=": "=", "==": "="}

_SIGNS = {"+": 1, "-": -1}
_NUMERIC = frozenset("0123456789.")
_NOT_NAMES = _NUMERIC | {"", *"-+*^<>=:[],"}
_NAME = r"[^-+*^<>=:\[\],.0-9\s](?:[^-+*^<>=:\[\s]++|\[[^\[\]\s]*+\]|\[)*+"
_WORD = re.compile(rf"{_NAME}|{NUMBER}|<->|->|[<>=]=|=[<>]|\S")
_COMMENT = re.compile(r"\\.*")
_KEYWORDS = {
    "min": r"min(?:imi[sz]e|imum)?",
    "max": r"max(?:imi[sz]e|imum)?",
    "rows": r"(?:subject\s+to|such\s+that|s\.t\.)(?:\s*:)?|st\.?|lazy\s+constraints",
    "unsupported": r"gen(?:eral)?\s+(?:constraints?|constrs?|cons)|g\.c\.|user\s+cuts"
    r"|semi-continuous|semis?|sos[12]?|pwl(?:obj)?|scenario",
    "bounds": r"bounds?",
    "binary": r"bin(?:ary|aries)?",
    "general": r"gen(?:erals?)?",
    "integer": r"int(?:egers?)?",
    "end": r"end",
}
_KEYWORD = re.compile(
    r"\s*+(?:"
    + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in _KEYWORDS.items())
    + r")(?!\S)(?:\s++multi-objectives?(?!\S))?",
    re.IGNORECASE,
)


class Section:
    """The words under one keyword, and how far they have been read. "" stands for their end."""

    def __init__(self, program: Program, kind: str, title: str, line: int) -> None:
        self.program, self.kind, self.title, self.line = program, kind, title, line
        self.words: list[str] = []
        self.lines: list[int] = []
        self.at = 0

    def close(self) -> "Section":
        self.words += ["", "", ""]
        self.lines += [self.lines[-1] if self.lines else self.line] * 3
        return self

    def peek(self, ahead: int = 0) -> str:
        return self.words[self.at + ahead]

    def skip(self, word: str) -> bool:
        found = self.peek().lower() == word
        self.at += found
        return found

    @property
    def place(self) -> str:
        return f"line {self.lines[self.at]}"

    def expected(self, what: str) -> InputError:
        word = self.peek()
        if word in ("[", "^", "*"):
            cause = f"{quoted(word)} marks a product or a quadratic term, which is not supported"
        else:
            cause = f"expected {what}, found {quoted(word) if word else 'the end of the section'}"
        return self.program.error(self.place, cause)

    def at_label(self) -> bool:
        return self.peek(1) == ":"

    def at_name(self) -> bool:
        return self.peek()[:1] not in _NOT_NAMES

    def at_line_start(self) -> bool:
        return not self.peek() or self.lines[self.at] != self.lines[self.at - 1]

    def at_limit(self) -> bool:
        """Whether a number and a relation come next, as in `-3 <=`."""
        ahead = self.peek() in _SIGNS
        word = self.peek(ahead)
        numeric = word[:1] in _NUMERIC or word.lower() in INFINITIES
        return numeric and self.peek(ahead + 1) in RELATIONS

    def label(self) -> str | None:
        if not self.at_label():
            return None
        self.at += 2
        return self.peek(-2)

    def relation(self) -> str:
        if self.peek() not in RELATIONS:
            raise self.expected("+, -, <=, >= or =")
        self.at += 1
        return RELATIONS[self.peek(-1)]

    def variable(self) -> str:
        if not self.at_name():
            raise self.expected("a variable")
        name = self.peek()
        if name not in self.program.columns:
            self.program.add_column(name, Column(self.place, 0))
        self.at += 1
        return name

    def sign(self) -> int:
        sign = 1
        while (word := self.words[self.at]) in _SIGNS:
            sign *= _SIGNS[word]
            self.at += 1
        return sign

    def number(self) -> Number:
        sign = self.sign()
        if (value := number(self.words[self.at])) is None:
            raise self.expected("a number of at most 1,000 digits")
        self.at += 1
        return sign * value

    def limit(self) -> Number | float:
        """A number, or an infinity: the only float."""
        sign = self.sign()
        if any(map(self.skip, INFINITIES)):
            return sign * float("inf")
        return sign * self.number()

    def sum(self) -> tuple[Terms, Number]:
        """Terms and their constant, for as long as signs join them."""
        terms: Terms = {}
        constant: Number = 0
        if not self.peek() or self.peek() in RELATIONS or self.at_label():
            return terms, constant
        while True:
            weight: Number = self.sign()
            numeric = self.words[self.at][:1] in _NUMERIC
            if numeric:
                weight *= self.number()
            if numeric and (not self.at_name() or self.at_label()):
                constant += weight
            else:
                name = self.variable()
                terms[name] = terms.get(name, 0) + weight
            if self.words[self.at] not in _SIGNS:
                return terms, constant


def sections(program: Program, text: str) -> Iterator[Section]:
    """The sections before `End`, without which the file may have been cut short."""
    section = None
    seen: set[str] = set()
    text = _COMMENT.sub("", text)
    for count, line in enumerate(text.rstrip().removesuffix("\x1a").split("\n"), 1):
        keyword = _KEYWORD.match(line)
        if keyword and not (section and _is_name(keyword, section, seen)):
            if section:
                if section.kind == "end":
                    raise program.error(f"line {count}", 'the file goes on after "End"')
                yield section.close()
            section = Section(program, str(keyword.lastgroup), keyword[0].strip(), count)
            line = line[keyword.end() :]
        if not (words := _WORD.findall(line)):
            continue
        if not section:
            raise program.error(
                f"line {count}",
                f'expected "Minimize" or "Maximize", as CPLEX and Gurobi write, '
                f"found {quoted(line.strip())}",
            )
        if section.kind == "end":
            raise program.error(f"line {count}", 'the file goes on after "End"')
        seen.update(words)
        section.words += words
        section.lines += [count] * len(words)
    if not section or section.kind != "end":
        raise program.error(f"line {count}", 'the file stops with no "End"; was it cut short?')


def _is_name(keyword: re.Match[str], section: Section, seen: set[str]) -> bool:
    """Whether a word such as `bin` opens its line as a variable or a label."""
    word, rest = keyword[0].strip(), keyword.string[keyword.end() :].lstrip()
    if keyword.lastgroup == "rows" and section.kind in ("min", "max"):
        return False
    if rest.startswith(("+", "-", "<", ">", "=", ":")):
        return len(word.split()) == 1
    return word in seen and keyword.string[0].isspace()
