"""Keeps `docs/api.md` in step with the docstrings. Run this file to write the page anew."""

import ast
import inspect
import re
import textwrap
from functools import cache
from importlib import import_module
from itertools import pairwise
from math import inf
from pathlib import Path

import pytest

import paretosat as ps

PAGE = Path(__file__).resolve().parents[1] / "docs" / "api.md"
OPENING = """\
# Python interface

Every public name, as in `import paretosat as ps`. The modules inside the package are internal.
This page is written from the docstrings by `python tests/test_api_page.py`.
"""
# For each task: the page that explains it, and its names.
TASKS = {
    "Write a model": (
        "[Modelling](modelling.md)",
        "Model dot all_of any_of implies all_different maximum minimum lookup piecewise "
        "Expression Condition Choice Declaration Constraint Objective",
    ),
    "Read or adopt a model": (
        "[Formats](formats.md) and [Models from other libraries](adopting.md)",
        "load from_pyomo from_pulp from_cpsat from_pysat assign",
    ),
    "Solve": ("[Long runs](long-runs.md)", "solve Run Progress"),
    "Read a result": (
        "[Command line](command-line.md) for the files",
        "Result Point Segment Header Stats Bound Conflict read_result",
    ),
    "Decide": (
        "[From a front to a decision](deciding.md)",
        "pick Selection Summary compare Score report undominated",
    ),
    "Check a result": ("[Long runs](long-runs.md)", "verify Verdict"),
    "Approximate a black box": ("[Black boxes](black-boxes.md)", "approximate Approximation"),
    "Write a back end": (
        "[Algorithms](algorithms.md)",
        "BaseSolver Problem linearise Row Solution Ray",
    ),
    "Catch an error": (
        None,
        "ParetosatError InputError ModelError UnsupportedError SolverError Interrupted",
    ),
}
# What no user needs. `linearise` rewrites these parts of a `Problem` as rows and clauses.
INTERNAL = {
    "Choice": "refuse_as_number",
    "Expression": "refuse_as_number",
    "Problem": "all_different lookups products maxima opaque piecewise",
    "Ray": "bisect corner nearer_than",
}
WIDTH = 100
NOTE = "        # "


def definition(public):
    return ast.parse(textwrap.dedent(inspect.getsource(public))).body[0]


@cache
def spelt_out(name, module):
    """What an alias in the package stands for, since no user can import it. Else the name."""
    for statement in ast.parse(inspect.getsource(module)).body:
        match statement:
            case ast.Assign([ast.Name(target)], value) if target == name:
                return code(value, module)
            case ast.ImportFrom(home, names) if home.startswith("paretosat."):
                if name in [each.name for each in names]:
                    return spelt_out(name, import_module(home))
    return name


def code(node, module):
    text = ast.unparse(node).replace("'", '"').replace("builtins.", "")
    return re.sub(r"\b[A-Z]\w+", lambda word: spelt_out(word[0], module), text)


def parameters(function, module):
    def parameter(argument, default=None):
        typed = f"{argument.arg}: {code(argument.annotation, module)}"
        return f"{typed} = {code(default, module)}" if default else typed

    given = function.args
    defaults = [None] * (len(given.args) - len(given.defaults)) + given.defaults
    for argument, default in zip(given.args, defaults, strict=True):
        if argument.arg != "self":
            yield parameter(argument, default)
    if given.vararg:
        yield "*" + parameter(given.vararg)
    elif given.kwonlyargs:
        yield "*"
    yield from map(parameter, given.kwonlyargs, given.kw_defaults)
    if given.kwarg:
        yield "**" + parameter(given.kwarg)


def signature(name, function, module, width=WIDTH):
    """On one line if it fits, else with a line for each parameter."""
    each = list(parameters(function, module))
    returns = "" if function.name == "__init__" else f" -> {code(function.returns, module)}"
    line = f"{name}({', '.join(each)}){returns}"
    if len(line) <= width:
        return line
    return "\n".join([f"{name}(", *(f"    {one}," for one in each), f"){returns}"])


def constructor(kind):
    body = definition(kind).body
    return next((each for each in body if getattr(each, "name", "") == "__init__"), None)


def attributes(kind):
    """Each annotated name, its type, and the string that follows it, if one does."""
    start, module = constructor(kind), inspect.getmodule(kind)
    body = [*definition(kind).body, *(start.body if start else [])]
    for statement, following in pairwise([*body, None]):
        if isinstance(statement, ast.AnnAssign):
            name = ast.unparse(statement.target).removeprefix("self.")
            text = following.value if isinstance(following, ast.Expr) else None
            described = text.value if isinstance(text, ast.Constant) else ""
            yield name, f"{name}: {code(statement.annotation, module)}", described


def methods(kind):
    module = inspect.getmodule(kind)
    for function in definition(kind).body:
        if isinstance(function, ast.FunctionDef):
            name, text = function.name, docstring(function)
            if {"property", "lazy"} & set(map(ast.unparse, function.decorator_list)):
                yield name, f"{name}: {code(function.returns, module)}", text
            elif not name.startswith("_"):
                yield name, signature(name, function, module, width=inf), text


def members(kind, listing):
    """The form and docstring of each that is public. An internal base lends its own."""
    internal = INTERNAL.get(kind.__name__, "").split()
    lenders = [
        base
        for base in kind.__bases__
        if base.__module__.startswith("paretosat.") and base.__name__ not in ps.__all__
    ]
    return [
        (form, " ".join(text.split()))
        for owner in (kind, *lenders)
        for name, form, text in listing(owner)
        if not name.startswith("_") and name not in internal
    ]


def outline(kind):
    """The class as code: its bases or its arguments, and its attributes."""
    bases = [
        base.__name__
        for base in kind.__bases__
        if base.__name__ in ps.__all__ or issubclass(base, Exception)
    ]
    lines = [f"class ps.{kind.__name__}" + (f"({', '.join(bases)})" if bases else "")]
    if kind in (ps.Model, ps.BaseSolver):  # a user makes no other
        lines = [signature(f"ps.{kind.__name__}", constructor(kind), inspect.getmodule(kind))]
    for form, text in members(kind, attributes):
        lines.append(f"    {form}")
        lines += textwrap.wrap(text, WIDTH, initial_indent=NOTE, subsequent_indent=NOTE)
    return "\n".join(lines)


def entry(name):
    public = getattr(ps, name)
    node, table = definition(public), ""
    if inspect.isclass(public):
        shown = outline(public)
        for form, text in members(public, methods):
            cells = (cell.replace("|", r"\|") for cell in (f"`{form}`", text))
            table += f"| {' | '.join(cells)} |\n"
    else:
        shown = signature(f"ps.{name}", node, inspect.getmodule(inspect.unwrap(public)))
    heading = "\n| member | meaning |\n|---|---|\n" if table else ""
    return f"### {name}\n\n```py\n{shown}\n```\n\n{docstring(node)}\n{heading}{table}"


def docstring(node):
    return ast.get_docstring(node) or ""


def page():
    index = "| to | use |\n|---|---|\n"
    sections = []
    for task, (guide, names) in TASKS.items():
        link = f"[{task.lower()}](#{task.lower().replace(' ', '-')})"
        index += f"| {link} | {', '.join(f'`{name}`' for name in names.split())} |\n"
        sections.append(f"## {task}\n" + (f"\nSee also {guide}.\n" if guide else ""))
        sections += map(entry, names.split())
    return "\n".join([OPENING, index, *sections])


def test_each_public_name_stands_under_one_task():
    listed = [name for _, names in TASKS.values() for name in names.split()]
    assert sorted(listed) == sorted(ps.__all__), f"list each name once in TASKS, in {__file__}"


@pytest.mark.parametrize("name", ps.__all__)
def test_a_public_name_and_its_methods_have_docstrings(name):
    public = getattr(ps, name)
    assert docstring(definition(public))
    if inspect.isclass(public):
        assert [form for form, text in members(public, methods) if not text] == []


def test_the_page_says_what_the_docstrings_say():
    in_step = PAGE.read_text("utf-8") == page()
    assert in_step, "docs/api.md is out of date: run `python tests/test_api_page.py`"


if __name__ == "__main__":
    PAGE.write_text(page(), "utf-8")
