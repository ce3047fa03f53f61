"""Saved results hold the hash of their model, so it must never change."""

from decimal import Decimal
from hashlib import sha256

import paretosat as ps
from paretosat.model.fingerprint import fingerprint

PINNED = "sha256:a30bfc0a3c35f71887392bc8b56bfc2004732ed51de650be244f7e6ae71ced70"


def digest(text):
    return sha256(text.encode()).hexdigest()


def node(word, *operands):
    return "#" + digest(" ".join([word, *operands]))


def test_the_hash_is_that_of_the_canonical_form_written_out():
    model = ps.Model()
    take = model.bools("take", 2)
    crew = model.integer("crew", 2, 16, step=0.5)
    engine = model.choice("engine", ["solid", 7])
    model.add(ps.implies(engine == 7, crew < 3))
    model.add(ps.all_different(take))
    model.maximize(ps.maximum(abs(crew), take[0] * crew), name="science")
    model.minimize(ps.lookup({"solid": 1.5, 7: crew}, engine) - 10 * (take[0] & take[1]))

    premise, consequence = node("==", "-1", "1*v3"), node("<", "-3", "1*v2")
    required = [node("any", *sorted([node("not", premise), consequence])), node("distinct v0 v1")]
    cost = sorted([(node("lookup v3 0:3/2 1:v2"), "1"), (node("all v0 v1"), "-a")])
    lines = [
        "paretosat model 1",
        'bool "take" [2] 0 1 1',
        'integer "crew" [] 2 10 1/2',
        'choice "engine" [] 0 1 1 "solid" 7',
        *sorted(f"require {token}" for token in required),
        'max "science" ' + node("max", *sorted([node("abs v2"), node("times v0 v2")])),
        'min "f2" ' + node("sum 0", *[f"{weight}*{token}" for token, weight in cost]),
    ]
    assert fingerprint(model) == "sha256:" + digest("\n".join(lines)) == PINNED


def hashed(constraints, objective="x + y"):
    model = ps.Model()
    names = {"x": model.integer("x", 0, 3), "y": model.integer("y", 0, 3), "Decimal": Decimal}
    model.add(eval(constraints, names))
    model.minimize(eval(objective, names))
    return fingerprint(model)


def test_order_and_spelling_do_not_change_the_hash():
    assert hashed("x + 0.5 * y <= 3, x != y") == hashed("y != x, 3 >= y * Decimal('.50') + x")


def test_each_change_of_meaning_changes_the_hash():
    constraints = ["x <= y", "x < y", "x >= y", "x == y", "x != y", "x <= y + 1", "x <= 2 * y"]
    hashes = [hashed(each, objective) for each in constraints for objective in ("x", "-x", "y")]
    assert len(set(hashes)) == len(hashes)
