"""The BOUNDS section of an MPS file, and the default bounds."""

from collections import defaultdict

from paretosat.formats.linear.mps_records import ParserState
from paretosat.formats.linear.program import INFINITIES, InputColumn, number
from paretosat.formats.text import counted, quoted
from paretosat.model.numbers import Number

_VALUED = ("LO", "UP", "FX", "LI", "UI", "SC", "SI")
_VALUELESS = ("FR", "MI", "PL", "BV")
_LOWER = ("LO", "LI", "MI", "FX", "FR")
_UPPER = ("UP", "UI", "PL", "FX", "FR", "SC", "SI")


class Bounds:
    def __init__(self, state: ParserState) -> None:
        self.state, self.program = state, state.program
        self.lower_kinds: dict[str, str] = {}
        self.upper_kinds: dict[str, str] = {}
        self.binary: set[str] = set()
        self.semi: set[str] = set()
        self.assumed: dict[str, list[str]] = defaultdict(list)
        """The variables that each assumption was made for."""

    def read(self, fields: list[str]) -> None:
        state, kind, rest = self.state, fields[0].upper(), fields[1:]
        if kind not in _VALUED + _VALUELESS:
            raise state.error(f"the kind of bound in {quoted(' '.join(fields))} is not supported")
        word = ""
        # Some writers give a number to a bound that needs none, and some leave out the set's name.
        if rest and (kind in _VALUED or len(rest) == 3 or self._is_surplus_number(rest[-1])):
            word = rest.pop()
        if len(rest) not in (1, 2):
            raise state.error("expected a kind of bound, a name, a variable and a number")
        if len(rest) == 2:
            state.only_set(rest[0])
        name = rest[-1]
        # Do not create a variable from a line whose fields are ambiguous.
        if name not in self.program.columns and len(rest) == 2 and (kind in _VALUED or not word):
            self.program.add_column(name, InputColumn(state.place, 0))
            self.assumed["a name that is only in BOUNDS is a variable in no row"].append(name)
        column = state.known_column(name)
        column.integer |= kind in ("LI", "UI", "BV", "SI")
        if kind == "BV":
            self.binary.add(name)
        value = self._limit(kind, word) if kind in _VALUED else None
        if kind in ("SC", "SI"):
            if value == 0:
                raise state.error(f"{kind} with 0 may mean 0 or no limit; give the upper bound")
            self.semi.add(name)
        if kind in _LOWER:
            column.low = self._merged(name, kind, column.low, value, upper=False)
        if kind in _UPPER:
            column.high = self._merged(name, kind, column.high, value, upper=True)

    def _merged(
        self, name: str, kind: str, old: Number | None, new: Number | None, *, upper: bool
    ) -> Number | None:
        """A bound replaces an earlier one, unless it also gives a type: then it only narrows."""
        kinds = self.upper_kinds if upper else self.lower_kinds
        earlier, kinds[name] = kinds.get(name), kind
        if (
            not earlier
            or old is None
            or (new is not None and (new <= old if upper else new >= old))
        ):
            return new
        if kind in ("LI", "UI") and kind != earlier:
            self.assumed["LI and UI do not widen an earlier bound"].append(name)
            return old
        self.assumed["of two bounds on one side, the later one holds"].append(name)
        return new

    def finish(self) -> None:
        for name, column in self.program.columns.items():
            if name in self.binary:
                if name in self.upper_kinds and (column.high is None or column.high > 1):
                    self.assumed["BV means 0 or 1, even beside a wider bound"].append(name)
                column.narrow(0, 1)
            elif name not in self.lower_kinds:
                if column.integer and name not in self.upper_kinds:
                    column.high = 1
                    self.assumed["an integer with no entry in BOUNDS is 0 or 1"].append(name)
                elif (column.high or 0) < 0:
                    column.low = None
                    self.assumed["a negative upper bound alone leaves no lower bound"].append(name)
            if name in self.semi:
                self.program.allow_zero(name)
        for assumption, names in self.assumed.items():
            self.program.warn(
                f"{assumption}; that holds for {counted(len(set(names)), 'variable')}, "
                f"starting with {quoted(names[0])}"
            )

    def _is_surplus_number(self, word: str) -> bool:
        return word not in self.program.columns and number(word) is not None

    def _limit(self, kind: str, word: str) -> Number | None:
        sign = "-" if kind[0] == "L" else ""
        if kind != "FX" and word.lower().removeprefix("+") in [sign + each for each in INFINITIES]:
            return None
        return self.state.number(word, in_constraint=True)
