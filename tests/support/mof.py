"""The parts of a MathOptFormat file."""

import json


def affine(weights):
    return [{"coefficient": weight, "variable": name} for name, weight in weights.items()]


def vector(sums, constants):
    terms = [
        {"output_index": index, "scalar_term": term}
        for index, weights in enumerate(sums, 1)
        for term in affine(weights)
    ]
    return {"type": "VectorAffineFunction", "terms": terms, "constants": constants}


def on(name, kind, **keys):
    return {"function": {"type": "Variable", "name": name}, "set": {"type": kind, **keys}}


def mof(names, objective, constraints, sense="min"):
    return json.dumps(
        {
            "version": {"major": 1, "minor": 7},
            "variables": [{"name": name} for name in names],
            "objective": {"sense": sense, "function": objective},
            "constraints": constraints,
        }
    )
