"""What the search for candidates reads of a run, whether its model is discrete or has reals."""

from collections.abc import Collection, Sequence
from typing import Any, NamedTuple, Protocol

from paretosat.geometry.depths import Floor
from paretosat.lowering.milp.program import Array
from paretosat.lowering.mixed.problem import Floats, MixedProblem
from paretosat.lowering.problem import Problem
from paretosat.result import Bound, Point

Values = tuple[Any, ...]
"""One for each objective, all minimised: integers, or floats if the model has reals."""


class Plan(NamedTuple):
    """A solution that the user's model bears out."""

    point: Values
    decisions: Array
    is_own: bool = True
    """Whether a finder found it. The others are the archive's."""


class Knowledge(Protocol):
    problem: Problem | MixedProblem
    limit: Values
    """The box whose front is sought."""
    spans: Floats
    """A first guess at the proportions of the objectives' ranges."""
    entries: int
    """A measure of the model's size."""
    floors: list[Floor]
    """Those that a result saves. It only grows."""

    def proven(self) -> Sequence[Values]:
        """The points that were given, and the ends of the segments."""

    def seen(self) -> Collection[Values]:
        """The archive's candidates."""

    def is_settled(self, point: Values) -> bool:
        """Whether it is known to add nothing to what is proven."""

    def unread(self, most: int) -> list[Values]:
        """A spread of what the archive has gained since the last call."""

    def plans(self, points: Sequence[Values]) -> list[Plan]:
        """The archive's solutions at these points, less faulty ones. One may turn out better."""

    def checked(self, decisions: Sequence[Array]) -> list[Plan]:
        """Those of a finder's answers that the user's model bears out, within the limit."""

    def start(self, plan: Plan) -> Array:
        """Its decisions as a finder takes them."""

    def shown(self, plans: Sequence[Plan]) -> list[Point]:
        """As the user sees them."""

    def other_floors(self) -> list[Floor]:
        """What else is proven, such as empty boxes."""

    def ranges(self, least: Values, greatest: Values) -> Values:
        """None is zero."""

    def margins(self, gap: float, ranges: Values) -> tuple[Any, ...]:
        """The gap in the user's units."""

    def bound(self, floor: Floor) -> Bound: ...
