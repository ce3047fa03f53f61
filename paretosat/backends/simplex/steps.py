"""How far above the root's bound to look first.

A search grows steeply with its gap, and a dive in a wide box ends far from the front. So a wide
box is searched in steps: a smaller box near the bound first, and then ever larger ones.
"""

# Of the gap from step to step. A tree grows steeply with its gap, so the steps are small.
GROWTH = 1.6
# With less, a step would search much the same tree again.
_LEAST_GROWTH = 1.1
# The usual gap is a moving average from this guess, so that one odd box moves it little.
_FIRST_GAP = 0.05
_INERTIA = 0.8


def repeats(gap: float, earlier: float) -> bool:
    """Whether a step would search much the same tree again, as when limits are rounded alike."""
    return gap <= _LEAST_GROWTH * earlier


class UsualGap:
    """About the gap at which a box begins to hold solutions, in units of `t`."""

    def __init__(self) -> None:
        self.value = _FIRST_GAP

    def found_at(self, gap: float) -> None:
        aim = gap * (1.5 if gap > self.value else 0.8)
        self.value = max(1e-12, _INERTIA * self.value + (1 - _INERTIA) * aim)

    def empty_at(self, gap: float) -> None:
        """A whole box with this gap held nothing."""
        if self.value < gap < 1e30:
            self.value = _INERTIA * self.value + (1 - _INERTIA) * gap
