"""A set of small numbers, held as the bits of a Python integer."""

from collections.abc import Iterator


def each_bit(bits: int) -> Iterator[int]:
    """The members, highest first."""
    while bits:
        highest = bits.bit_length() - 1
        yield highest
        bits ^= 1 << highest
