"""The numbers of a file by their text, so that one that repeats is converted once."""

from paretosat.formats.linear.program import NOISY_DIGITS, Program, number
from paretosat.model.numbers import Number

_MOST_KNOWN = 2**17


class Numerals:
    """Those in constraints, or those elsewhere, as noise is removed from each in its own way."""

    def __init__(self, program: Program, *, in_constraint: bool) -> None:
        self._program, self._in_constraint = program, in_constraint
        self.known: dict[str, tuple[Number, Number, int]] = {}
        """The value, its negative, and what each use adds to the count of noisy numbers."""

    def read(self, word: str) -> Number | None:
        """The value without float noise, or None if the word is no numeral."""
        noise = self._program.noise
        if known := self.known.get(word):
            noise.count += known[2]
            return known[0]
        if (value := number(word)) is None:
            return None
        before = noise.count
        if len(word) > NOISY_DIGITS:
            value = self._program.denoised(value, in_constraint=self._in_constraint)
        if len(self.known) < _MOST_KNOWN:
            self.known[word] = value, -value, noise.count - before
        return value


def numerals_of(program: Program) -> tuple[Numerals, Numerals]:
    """Indexed by whether the number is in a constraint."""
    return Numerals(program, in_constraint=False), Numerals(program, in_constraint=True)
