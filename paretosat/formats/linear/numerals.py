"""The numbers of a file by their text, so that one that repeats is converted once."""

import re
from math import lcm
from operator import mul, truediv

from paretosat.formats.linear.program import NOISY_DIGITS, InputProgram, number
from paretosat.model.noise import noise_suspects
from paretosat.model.numbers import Number

# If a file's numbers never repeat, remembering them all would only take memory.
_MOST_KNOWN = 2**17
# A larger denominator would lengthen the integers of every later row.
_LARGEST_SHARED = 10**7
_DECIMALS = re.compile(r"(?:[-+][0-9]{1,30}+(?:\.[0-9]{1,30}+)?+(?: |\Z))++")
_POWERS = [10**places for places in range(31)]


class Numerals:
    """Those in constraints, or those elsewhere, as noise is removed from each in its own way."""

    def __init__(self, program: InputProgram, *, in_constraint: bool) -> None:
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
        if len(word) > NOISY_DIGITS and _is_suspect(word):
            value = self._program.denoised(value, in_constraint=self._in_constraint)
        if len(self.known) < _MOST_KNOWN:
            self.known[word] = value, -value, noise.count - before
        return value


class RowNumerals:
    """Reads the signed numerals of a constraint as integers over one denominator."""

    def __init__(self, program: InputProgram) -> None:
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
        aboves, common = self._converted(new)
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

    def _converted(self, words: list[str]) -> tuple[list[int], int]:
        """Over a multiple of the denominator of those that are known."""
        text, decimals = " ".join(words), words
        if not _DECIMALS.fullmatch(text):
            # A 0 is among the suspects, which are read one by one.
            decimals = [word if _DECIMALS.fullmatch(word) else "+0" for word in words]
            text = " ".join(decimals)
        digits = text.replace(".", "").split()
        aboves = list(map(int, digits))
        belows = [_POWERS[len(word.partition(".")[2])] for word in decimals]
        for at in noise_suspects(digits, map(truediv, aboves, belows)):
            aboves[at], belows[at] = self._denoised(words[at])
        common = lcm(self._below, *(distinct := set(belows)))
        factors = {below: common // below for below in distinct}
        return list(map(mul, aboves, map(factors.__getitem__, belows))), common

    def _denoised(self, word: str) -> tuple[int, int]:
        numeral, noise = word[1:], self._program.noise
        if (
            word[0] not in "+-"
            or numeral.startswith(("+", "-"))
            or (value := number(numeral)) is None
        ):
            raise KeyError(word)
        if len(numeral) > NOISY_DIGITS:
            before = noise.count
            value = self._program.denoised(value, in_constraint=True)
            if noise.count > before:
                self._noisy.add(word)
                noise.count = before
        return (value.numerator if word[0] == "+" else -value.numerator), value.denominator


def _is_suspect(word: str) -> bool:
    """Whether this numeral must be tested for noise."""
    digits = word.replace(".", "").lstrip("+-")
    is_plain = digits.isdigit() and len(digits) < len(_POWERS)
    return not is_plain or bool(noise_suspects([digits], [float(word)]))


def numerals_of(program: InputProgram) -> tuple[Numerals, Numerals]:
    """Indexed by whether the number is in a constraint."""
    return Numerals(program, in_constraint=False), Numerals(program, in_constraint=True)
