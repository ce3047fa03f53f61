"""Splits an LP file into sections of tokens, and parses numbers and sums from them."""

import re
from collections.abc import Iterator
from fractions import Fraction
from itertools import filterfalse

from paretosat.errors import InputError
from paretosat.formats.linear.numerals import Numerals, numerals_of
from paretosat.formats.linear.program import (
    INFINITIES,
    NUMBER,
    InputColumn,
    InputProgram,
    Products,
    Terms,
    add_product,
)
from paretosat.formats.text import quoted
from paretosat.model.numbers import Number, simplest

RELATIONS = {"<": "<=", "<=": "<=", "=<": "<=", ">": ">=", ">=": ">=", "=>": ">="}
RELATIONS |= {"=": "=", "==": "="}

DECLARATIONS = ("binary", "general", "integer", "semi")

_SIGNS = {"+": 1, "-": -1}
_NUMERIC = frozenset("0123456789.")
_NOT_NAMES = _NUMERIC | {"", *"-+*^<>=:[],"}
NAME = r"[^-+*^<>=:\[\],.0-9\s](?:[^-+*^<>=:\[\s]++|\[[^\[\]\s]*+\]|\[)*+"
_WORD = re.compile(rf"{NAME}|{NUMBER}|<->|->|[<>=]=|=[<>]|\S")
_LABEL = re.compile(r"\s*+([^-+\s:<>=](?:\[[^\[\]\s]*+\]|[^\s:<>=])*+)\s*+:")
_PLAIN = re.compile(rf"{NAME}|[-+]?(?:{NUMBER}|(?i:inf(?:inity)?))")
_UNUSUAL = re.compile(r"[^-+*^<>=:\[\],][^+*^<>=:]*")
_PIECE = re.compile(
    r"<->|->|[<>=]=|=[<>]"
    r"|[^-+*^<>=:\s](?:\[[^\[\]\s]*+\]|[^+*^<>=:\s]|(?<=[0-9.][eE])\+)*+|\S"
)
_PULP_TITLES = ("Generals", "Binaries", "End")
_COMMENT = re.compile(r"\\.*")
KEYWORDS = {
    "min": r"min(?:imi[sz]e|imum)?",
    "max": r"max(?:imi[sz]e|imum)?",
    "rows": r"(?:subject\s+to|such\s+that|s\.t\.)(?:\s*:)?|st\.?"
    r"|lazy\s+constraints(?:[ \t]+[0-3](?=\s*$))?",
    "cuts": r"user\s+cuts",
    "functions": r"gen(?:eral)?\s+(?:constraints?|constrs?|cons)|g\.c\.",
    "semi": r"semi-continuous|semis?",
    "sos": r"sos[12]?",
    "unsupported": r"pwl(?:obj)?|scenario",
    "bounds": r"bounds?",
    "binary": r"bin(?:ary|aries)?",
    "general": r"gen(?:erals?)?",
    "integer": r"int(?:egers?)?",
    "end": r"end",
}
_KEYWORD = re.compile(
    r"\s*+(?=[mslugpbie])(?:"
    + "|".join(f"(?P<{kind}>{pattern})" for kind, pattern in KEYWORDS.items())
    + r")(?!\S)(?:\s++multi-objectives?(?!\S))?",
    re.IGNORECASE,
)


class Section:
    """The tokens of one section, and the position reached. An empty token marks the end."""

    def __init__(
        self,
        program: InputProgram,
        numerals: tuple[Numerals, Numerals],
        kind: str,
        title: str,
        line: int,
    ) -> None:
        self.numerals = numerals
        self.program, self.kind, self.title, self.line = program, kind, title, line
        self.text: list[str] = []
        """Its lines, from the one that has the title, and without that."""
        self.words: list[str] = []
        self.lines: list[int] = []
        self.at = 0
        self.in_constraint = kind not in ("min", "max", "functions")
        self.unusual: set[str] = set()
        self.products: Products | None = None
        """The quadratic terms of the last sum."""

    def tokenize(self, skipped: int) -> None:
        """Cut its lines into words, but for the first few."""
        ordinary = _OrdinaryWords()
        for count, line in enumerate(self.text[skipped:], self.line + skipped):
            words = _unusual_words(line, self.unusual) if self.unusual else _words(line, ordinary)
            self.words += words
            self.lines += [count] * len(words)
        self.words += [""] * 5
        self.lines += [self.lines[-1] if self.lines else self.line] * 5

    def peek(self, ahead: int = 0) -> str:
        return self.words[self.at + ahead]

    def skip(self, word: str) -> bool:
        found = self.peek().lower() == word
        self.at += found
        return found

    def require(self, word: str) -> None:
        if not self.skip(word):
            raise self.expected(quoted(word))

    @property
    def place(self) -> str:
        return f"line {self.lines[self.at]}"

    def expected(self, what: str) -> InputError:
        word = self.peek()
        cause = f"expected {what}, found {quoted(word) if word else 'the end of the section'}"
        if word in ("^", "*"):
            cause += "; write quadratic terms in brackets, as in [ 2 x * y + x ^ 2 ]"
        return self.program.error(self.place, cause)

    def at_label(self) -> bool:
        return self.words[self.at + 1] == ":"

    def at_name(self) -> bool:
        word = self.words[self.at]
        return word[:1] not in _NOT_NAMES or word in self.unusual

    def at_line_start(self) -> bool:
        return not self.words[self.at] or self.lines[self.at] != self.lines[self.at - 1]

    def at_limit(self) -> bool:
        """Whether a number and a relation come next, as in `-3 <=`."""
        words = self.words
        at = self.at + (words[self.at] in _SIGNS)
        if words[at + 1] not in RELATIONS or (word := words[at]) in self.unusual:
            return False
        return word[:1] in _NUMERIC or word.lower() in INFINITIES

    def label(self) -> str | None:
        if not self.at_label():
            return None
        self.at += 2
        return self.words[self.at - 2]

    def relation(self) -> str:
        if (relation := RELATIONS.get(self.words[self.at])) is None:
            raise self.expected("+, -, <=, >= or =")
        self.at += 1
        return relation

    def variable(self) -> str:
        if not self.at_name():
            raise self.expected("a variable")
        name = self.words[self.at]
        if name not in self.program.columns:
            self.program.add_column(name, InputColumn(self.place, 0))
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
        if (value := self.numerals[self.in_constraint].read(self.words[self.at])) is None:
            raise self.expected("a number of at most 1,000 digits")
        self.at += 1
        return value if sign > 0 else -value

    def limit(self) -> Number | float:
        """Read a number or an infinity. Only an infinity is returned as a float."""
        sign = self.sign()
        if self.words[self.at].lower() in INFINITIES:
            self.at += 1
            return sign * float("inf")
        return self.number() if sign > 0 else -self.number()

    def sum(self) -> tuple[Terms, Number]:
        """Read a sum, and return its terms and its constant."""
        terms: Terms = {}
        constant: Number = 0
        self.products = None
        words = self.words
        if not words[self.at] or words[self.at] in RELATIONS or self.at_label():
            return terms, constant
        while True:
            if not self._known_terms(terms):
                constant += self._term(terms)
            if words[self.at] not in _SIGNS:
                return terms, constant

    def _known_terms(self, terms: Terms) -> bool:
        """Read on while terms have only numerals and variables seen before. False if none has."""
        words, columns = self.words, self.program.columns
        numerals, noisy = self.numerals[self.in_constraint].known, 0
        sign, at = (words[self.at], self.at) if words[self.at] in _SIGNS else ("+", self.at - 1)
        while sign == "+" or sign == "-":
            word = words[at + 1]
            if numeral := numerals.get(word):
                name = words[at + 2]
                if name not in columns or name in terms or words[at + 3] == ":":
                    break
                terms[name] = numeral[0] if sign == "+" else numeral[1]
                noisy += numeral[2]
                at += 3
            elif word in columns and word not in terms:
                terms[word] = 1 if sign == "+" else -1
                at += 2
            else:
                break
            sign = words[at]
        if at <= self.at:
            return False
        self.at = at
        self.program.noise.count += noisy
        return True

    def _term(self, terms: Terms) -> Number:
        """Read any one term. Returns what it adds to the constant."""
        weight: Number = self.sign()
        word = self.words[self.at]
        if word[:1] in _NUMERIC and word not in self.unusual:
            weight = self.number() if weight > 0 else -self.number()
            if not self.at_name() or self.at_label():
                return weight
        if word == "[":
            self._quadratic(weight)
        else:
            name = self.variable()
            terms[name] = terms[name] + weight if name in terms else weight
        return 0

    def _quadratic(self, sign: Number) -> None:
        """Read `[ 2 x * y + x ^ 2 ]`, and the `/ 2` that follows it in an objective."""
        place = self.place
        products: list[tuple[str, str, Number]] = []
        self.at += 1
        while not self.skip("]"):
            if products and self.peek() not in _SIGNS:
                raise self.expected("+, - or ]")
            weight = sign * self.sign()
            if not self.at_name():
                weight *= self.number()
            left = right = self.variable()
            if self.skip("*"):
                name, bracket, rest = self.peek().rpartition("]")
                if name and name.count("[") == name.count("]"):  # The closing bracket is in it.
                    self._replace_word([name, bracket, *[rest] * bool(rest)])
                right = self.variable()
            elif not (self.skip("^") and self.skip("2")):
                raise self.expected("a product, as in x * y or x ^ 2")
            products.append((left, right, weight))
        if self.peek() == "/2":
            self._replace_word(["/", "2"])
        if (halved := self.skip("/")) and not self.skip("2"):
            raise self.expected('2 after "/"')
        if not halved and self.kind in ("min", "max"):
            self.program.warn(f'{place}: no "/ 2" follows the quadratic terms; they are not halved')
        self.products = self.products or {}
        for left, right, weight in products:
            add_product(self.products, left, right, simplest(Fraction(weight, 1 + halved)))

    def _replace_word(self, words: list[str]) -> None:
        self.words[self.at : self.at + 1] = words
        self.lines[self.at : self.at + 1] = [self.lines[self.at]] * len(words)


def sections(program: InputProgram, text: str) -> Iterator[Section]:
    """The sections, not yet tokenized. A file with no `End` is refused, as it may be truncated."""
    lines = _COMMENT.sub("", text).rstrip().removesuffix("\x1a").split("\n")
    found = list(_sections(program, lines))
    del lines
    unusual = {name for section in found for name in _unusual_names(section)}
    while found:
        section = found.pop(0)
        section.unusual = unusual
        yield section
    for name in sorted(unusual):
        if all(part in program.columns for part in _WORD.findall(name) if re.match(NAME, part)):
            program.warn(f"{quoted(name)} is declared, so it is read as one name and not as a sum")
            break


def _unusual_names(section: Section) -> Iterator[str]:
    """The names with a hyphen or a leading digit. Only a declaration tells `x-y` from a sum."""
    if section.kind == "bounds" or section.kind in DECLARATIONS:
        words = set(" ".join(section.text).split())
        for word in filterfalse(_PLAIN.fullmatch, words):
            # Digits and commas alone are a number that is badly written.
            if _UNUSUAL.fullmatch(word) and word.strip("0123456789.,"):
                yield word


def _unusual_words(line: str, unusual: set[str]) -> list[str]:
    """The words of a line, in a file that has these names."""
    words = []
    if label := _LABEL.match(line):
        line, words = line[label.end() :], [label[1], ":"]
    for piece in _PIECE.findall(line):
        words += [piece] if piece in unusual else _WORD.findall(piece)
    return words


class _OrdinaryWords(dict[str, str]):
    """One string for each word that ends where a sign or a colon follows.

    Any other text is a KeyError.
    """

    def __missing__(self, word: str) -> str:
        match = _WORD.match(word)
        if not match or match.end() < len(word):
            raise KeyError(word)
        if "[" in word and word.rfind("[") > word.rfind("]"):
            raise KeyError(word)
        self[word] = word
        return word


def _words(line: str, ordinary: _OrdinaryWords) -> list[str]:
    """Most lines need only be split at spaces, signs and colons."""
    pieces = line.replace("+", " + ").replace("-", " - ").replace(":", " : ").split()
    if "->" not in line and (":" not in line or pieces[1:2] == [":"]):
        try:
            return list(map(ordinary.__getitem__, pieces))
        except KeyError:
            pass
    words = _WORD.findall(line)
    if ":" in line and words[1:2] != [":"] and (label := _LABEL.match(line)):
        words = [label[1], ":", *_WORD.findall(line, label.end())]
    return words


class _UsedWords:
    """Whether a word stands in the lines so far. No line is searched twice for the same one."""

    def __init__(self) -> None:
        self.lines: list[str] = []
        self._found: set[str] = set()
        self._searched: dict[str, int] = {}
        self._ordinary = _OrdinaryWords()

    def __contains__(self, word: str) -> bool:
        if word in self._found:
            return True
        may_hold = re.compile(rf"{re.escape(word)}(?!\w)").search
        for line in [line for line in self.lines[self._searched.get(word, 0) :] if word in line]:
            if may_hold(line) and word in _words(line, self._ordinary):
                self._found.add(word)
                return True
        self._searched[word] = len(self.lines)
        return False


def _sections(program: InputProgram, lines: list[str]) -> Iterator[Section]:
    section = None
    numerals, seen = numerals_of(program), _UsedWords()
    for count, line in enumerate(lines, 1):
        keyword = _KEYWORD.match(line)
        if keyword and not (section and _is_name(keyword, section, seen, lines[count : count + 1])):
            if section:
                if section.kind == "end":
                    raise program.error(f"line {count}", 'the file goes on after "End"')
                yield section
            section = Section(program, numerals, str(keyword.lastgroup), keyword[0].strip(), count)
            line = line[keyword.end() :]
        if section and section.kind != "end":
            section.text.append(line)
            seen.lines.append(line)
        elif line.strip():
            cause = (
                'the file goes on after "End"'
                if section
                else 'expected "Minimize" or "Maximize", as CPLEX and Gurobi write, '
                f"found {quoted(line.strip())}"
            )
            raise program.error(f"line {count}", cause)
    if not section or section.kind != "end":
        raise program.error(f"line {count}", 'the file stops with no "End"; was it cut short?')


def _is_name(
    keyword: re.Match[str], section: Section, seen: _UsedWords, following: list[str]
) -> bool:
    """Whether a word such as `bin` opens its line as a variable or a label."""
    word, rest = keyword[0].strip(), keyword.string[keyword.end() :].lstrip()
    if keyword.lastgroup == "rows" and section.kind in ("min", "max"):
        return False
    if rest.startswith(("+", "-", "<", ">", "=", ":")):
        return len(word.split()) == 1
    if word not in seen or keyword.string[0].isspace():
        return word in seen
    if section.kind not in DECLARATIONS or not following or not following[0][:1].strip():
        return False
    # PuLP lists its variables with no indent, under titles that it always spells in one way.
    if section.title in _PULP_TITLES and word not in (*_PULP_TITLES, following[0].strip()):
        return True
    section.program.warn(
        f"{quoted(word)} is read as the title of a section; if it is the variable, indent it"
    )
    return False
