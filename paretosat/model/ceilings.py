"""Upper bounds for variables that rise only when a row forces them to, as a makespan does."""

from collections import defaultdict
from collections.abc import Hashable, Iterable, Mapping
from dataclasses import dataclass
from typing import Generic, TypeVar

from paretosat.model.limits import MOST_VALUES
from paretosat.model.numbers import Number

Key = TypeVar("Key", bound=Hashable)


@dataclass(frozen=True, slots=True)
class Push(Generic[Key]):
    """A row that surely holds once `target >= need + sum(ratio * source)`. Ratios are above 0."""

    target: Key
    ratios: Mapping[Key, Number]
    need: Number | None
    """None if no value is known to be enough."""
    alone: bool = True
    """Whether the row pushes no other variable."""


def ceilings(
    lows: Mapping[Key, Number], pushes: Iterable[Push[Key]], step: Number
) -> dict[Key, Number]:
    """Multiples of `step` such that any solution can be lowered to one that passes none of them.

    A variable for which none is found is left out.
    """

    def rounded_up(value: Number) -> Number:
        return -(-value // step) * step

    own: dict[Key, list[Push[Key]]] = {key: [] for key in lows}
    users: defaultdict[Key, list[Key]] = defaultdict(list)
    waiting = dict.fromkeys(lows, 0)
    for push in pushes:
        own[push.target].append(push)
        waiting[push.target] += len(push.ratios) + (push.need is None)
        for source in push.ratios:
            users[source].append(push.target)
    found: dict[Key, Number] = {}

    def known_need(push: Push[Key]) -> Number:
        parts = (ratio * found[key] for key, ratio in push.ratios.items() if key in found)
        return rounded_up(sum(parts, push.need or 0))

    ready = [key for key, count in waiting.items() if not count]
    for key in ready:
        ceiling = max([rounded_up(lows[key]), *map(known_need, own[key])])
        if ceiling < MOST_VALUES:
            found[key] = ceiling
            for user in users[key]:
                waiting[user] -= 1
                if not waiting[user]:
                    ready.append(user)

    # The rest push each other in cycles. If each row is `x >= y + delay`, the least solution is
    # made of longest paths, and such a path enters each variable at most once.
    rest = [key for key in lows if key not in found]
    starts, delays = [rounded_up(lows[key]) for key in rest], dict.fromkeys(rest, 0 * step)
    for key in rest:
        for push in own[key]:
            ratios = [ratio for source, ratio in push.ratios.items() if source not in found]
            if push.need is None or (ratios and not (push.alone and ratios == [1])):
                return found
            if ratios:
                delays[key] = max(delays[key], known_need(push))
            else:
                starts.append(known_need(push))
    return found | dict.fromkeys(rest, max(starts, default=0) + sum(delays.values()))
