"""Cutting the boxes of a sweep by a solution."""

from paretosat.kernels.boxes import Boxes, cut, gather
from paretosat.kernels.jit import Array, kernel


@kernel
def cut_boxes(boxes: Boxes, costs: Array) -> bool:
    """False, with nothing changed, if the slots run out."""
    return cut(boxes, costs, gather(boxes, costs))
