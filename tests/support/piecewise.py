"""Random piecewise functions, and their values in exact fractions."""

from fractions import Fraction
from operator import mul


def piece(box, slopes, intercept):
    return {"box": box, "slopes": slopes, "intercept": intercept}


def inside(box, at):
    return all(low <= x <= high for x, (low, high) in zip(at, box, strict=True))


def value(pieces, at):
    for each in pieces:
        if inside(each["box"], at):
            slopes = [Fraction(str(slope)) for slope in each["slopes"]]
            return sum(map(mul, slopes, at)) + Fraction(str(each["intercept"]))
    return None


def random_pieces(random, domain, count, scale=1):
    """With holes, and reaching past the domain."""
    boxes = [[[low - 1, high + 1] for low, high in domain]]
    for _ in range(count):
        box, axis = random.choice(boxes), random.randrange(len(domain))
        if (side := box[axis])[0] < side[1]:
            cut = random.randrange(*side)
            boxes.append([*box[:axis], [cut + 1, side[1]], *box[axis + 1 :]])
            box[axis] = [side[0], cut]
    return [
        piece(
            box, [scale * random.randint(-2, 2) for _ in domain], scale * random.randint(-9, 9) + 1
        )
        for box in boxes
        if random.random() < 0.9
    ]
