"""The one walk over a graph of expressions. It keeps its own stack, so depth is no limit."""

from collections.abc import Callable, Iterable, Iterator
from typing import TypeVar

Node = TypeVar("Node")


def post_order(
    roots: Iterable[Node],
    children: Callable[[Node], Iterable[Node]],
    seen: set[int] | None = None,
) -> Iterator[Node]:
    """Each node once, after its children. `seen` holds the ids of nodes to skip, and grows."""
    if seen is None:
        seen = set()
    path: list[Node] = []
    waiting = [iter(roots)]
    while waiting:
        for node in waiting[-1]:
            if id(node) not in seen:
                seen.add(id(node))
                if below := children(node):
                    path.append(node)
                    waiting.append(iter(below))
                    break
                yield node
        else:
            waiting.pop()
            if path:
                yield path.pop()
