"""The numbers of a file by their text, so that one that repeats is converted once."""

from math import lcm

from paretosat.formats.linear.program import NOISY_DIGITS, Program, number
from paretosat.model.noise import may_be_noise
from paretosat.model.numbers import Number

_MOST_KNOWN = 2**17
# A larger denominator would lengthen the integers of every later row.
_LARGEST_SHARED = 10**7
_MOST_PLACES = 40
_POWERS = [10**places for places in range(_MOST_PLACES)]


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


class RowNumerals:
    """Reads the signed numerals of a constraint as integers over one denominator."""

    def __init__(self, program: Program) -> None:
        self._program = program
        self._known: dict[str, int] = {}
        self._below = 1
        """The denominator of those that are known."""
        self._noisy: set[str] = set()

    def read(self, words: list[str]) -> tuple[list[int], int]:
        """Raises KeyError for a word that is no such numeral. Noise is removed, not counted."""
        known = self._known
        try:
            return list(map(known.__getitem__, words)), self._below
        except KeyError:
            new = [word for word in words if word not in known]
        aboves, belows = self._ratios(new)
        common = lcm(self._below, *set(belows))
        aboves = [above * (common // below) for above, below in zip(aboves, belows, strict=True)]
        factor, weights = common // self._below, aboves
        if len(new) < len(words):
            rest = iter(aboves)
            weights = [known[word] * factor if word in known else next(rest) for word in words]
        if common <= _LARGEST_SHARED and len(known) < _MOST_KNOWN:
            if factor > 1:
                known.update([(word, above * factor) for word, above in known.items()])
            known.update(zip(new, aboves, strict=True))
            self._below = common
        return weights, common

    def count_noise(self, words: list[str]) -> None:
        if self._noisy:
            self._program.noise.count += sum(map(self._noisy.__contains__, words))

    def _ratios(self, words: list[str]) -> tuple[list[int], list[int]]:
        aboves, belows = [], []
        for word in words:
            whole, _, places = word.partition(".")
            digits = whole[1:] + places
            if word[0] not in "+-" or not word.isascii():
                raise KeyError(word)
            if digits.isdigit() and len(digits) < _MOST_PLACES:
                above, below = int(whole + places), _POWERS[len(places)]
                if len(digits) >= NOISY_DIGITS and may_be_noise(digits, abs(above / below)):
                    above, below = self._denoised(word)
            else:
                above, below = self._denoised(word)
            aboves.append(above)
            belows.append(below)
        return aboves, belows

    def _denoised(self, word: str) -> tuple[int, int]:
        numeral, noise = word[1:], self._program.noise
        if numeral.startswith(("+", "-")) or (value := number(numeral)) is None:
            raise KeyError(word)
        if len(numeral) > NOISY_DIGITS:
            before = noise.count
            value = self._program.denoised(value, in_constraint=True)
            if noise.count > before:
                self._noisy.add(word)
                noise.count = before
        return (value.numerator if word[0] == "+" else -value.numerator), value.denominator


def numerals_of(program: Program) -> tuple[Numerals, Numerals]:
    """Indexed by whether the number is in a constraint."""
    return Numerals(program, in_constraint=False), Numerals(program, in_constraint=True)
