"""Reads the source of a case as a model of the package."""

from decimal import Decimal
from fractions import Fraction

import paretosat as ps
from tests.support import cases

FUNCTIONS = ("implies", "all_of", "any_of", "all_different", "maximum", "minimum", "dot", "lookup")
SYMBOLIC = {name: getattr(ps, name) for name in FUNCTIONS} | {
    "decimal": Decimal,
    "floating": float,
    "negated": lambda truth: not truth if isinstance(truth, bool) else ~truth,
    "among": lambda choice, options: choice.among(options),
    "piecewise": ps.piecewise,
}


def declared(model, variable):
    values = variable.values
    domain, keywords = [], {}
    if variable.kind == "choice":
        domain = [values]
    elif variable.kind == "integer":
        domain = [cases.as_decimal(values[0]), cases.as_decimal(values[-1])]
        keywords["step"] = values[1] - values[0] if len(values) > 1 else Fraction(1, 4)
    if variable.size is None:
        return getattr(model, variable.kind)(variable.name, *domain, **keywords)
    return getattr(model, variable.kind + "s")(variable.name, variable.size, *domain, **keywords)


def build(case):
    model = ps.Model()
    names = {variable.name: declared(model, variable) for variable in case.variables}
    for text in case.constraints:
        model.add(eval(text, SYMBOLIC, names))
    for sense, text in case.objectives:
        (model.minimize if sense == "min" else model.maximize)(eval(text, SYMBOLIC, names))
    return model
