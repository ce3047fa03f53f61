"""What is left of a search, in a form that any worker can go on from."""

from typing import NamedTuple


class Level(NamedTuple):
    variable: int
    children: tuple[tuple[int, int], ...]
    """Ranges of the variable. The next level, if there is one, is what is left of the last."""
    share: float
    """The share of the whole tree that each child stands for, were all alike."""


Remainder = tuple[Level, ...]


def share_of(remainder: Remainder) -> float:
    if not remainder:
        return 0.0
    return sum([(len(each.children) - 1) * each.share for each in remainder]) + remainder[-1].share


def split(remainder: Remainder, ways: int) -> list[Remainder]:
    """Up to this many disjoint pieces that make up the remainder. The largest is halved first."""
    pieces = [remainder] if remainder else []
    while len(pieces) < ways:
        divisible = [piece for piece in pieces if any(len(each.children) > 1 for each in piece)]
        if not divisible:
            break
        place = pieces.index(max(divisible, key=share_of))
        pieces[place : place + 1] = _halves(pieces[place])
    return pieces


def _halves(remainder: Remainder) -> list[Remainder]:
    depth = next(depth for depth, level in enumerate(remainder) if len(level.children) > 1)
    level, path, below = remainder[depth], remainder[:depth], remainder[depth + 1 :]
    # Children come in order of promise, so taking every other one makes the halves alike.
    kept, given = level.children[::-2][::-1], level.children[-2::-2][::-1]
    return [
        (*path, level._replace(children=kept), *below),
        (*path, level._replace(children=given)),
    ]
