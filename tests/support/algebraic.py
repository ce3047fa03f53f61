"""Blank PuLP and Pyomo models."""

import pulp
import pyomo.environ as pyo


def variable(problem, *arguments):
    return getattr(problem, "add_variable", pulp.LpVariable)(*arguments)


def pulp_pair():
    problem = pulp.LpProblem("p")
    return problem, *(variable(problem, name, 0, 6, "Integer") for name in "xy")


def pyomo_pair():
    m = pyo.ConcreteModel()
    m.x, m.y = (pyo.Var(domain=pyo.Integers, bounds=(0, 6)) for _ in "xy")
    return m, m.x, m.y
