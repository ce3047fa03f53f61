"""What a program can rely on, as plain data.

To record a release, run `python -m tests.released.interface` in its checkout.
"""

import inspect
import json
import re

import paretosat as ps
from tests.support.command import paretosat

COMMANDS = ("solve", "filter", "verify", "pick", "compare", "report", "generate")
OPERATORS = {
    f"__{name}__"
    for names in (
        "add radd sub rsub mul rmul truediv rtruediv pow neg pos abs lt le gt ge eq ne",
        "floordiv rfloordiv mod rmod round",
        "and rand or ror xor rxor invert bool iter next len getitem enter exit",
    )
    for name in names.split()
}
# A user never makes one of these: `solve` and the model's variables do.
NOT_MADE_BY_USERS = {"Run", "Expression", "Condition", "Choice"}


def arguments(function):
    """Each as its name and kind, then its default if it has one."""
    return [
        [each.name, each.kind.name, *([] if each.default is each.empty else [shown(each.default)])]
        for each in inspect.signature(function).parameters.values()
    ]


def shown(default):
    return "a function" if callable(default) else repr(default)


def members(kind, instance=None):
    """The arguments of each method, and None for any other member."""
    names = {*dir(kind), *getattr(kind, "__dataclass_fields__", ()), *dir(instance)}
    found = {}
    for name in sorted(names - set(dir(BaseException) if issubclass(kind, BaseException) else ())):
        member = getattr(kind, name, None)
        if not name.startswith("_"):
            found[name] = arguments(member) if inspect.isfunction(member) else None
        elif name in OPERATORS and member is not getattr(object, name, None):
            found[name] = None
    return found


def library():
    class Solver(ps.BaseSolver):
        def find(self, box):
            return None

    model = ps.Model()
    number, choice = model.integer("number", 0, 1), model.choice("choice", ["a", "b"])
    model.minimize(number)
    run = ps.solve(model, backend="sat")
    result = run.result()
    instances = {"Model": model, "Run": run, "BaseSolver": Solver(None)}
    found = {}
    for name in ps.__all__:
        public, entry = getattr(ps, name), found.setdefault(name, {})
        is_class = inspect.isclass(public)
        if name not in NOT_MADE_BY_USERS and not (is_class and issubclass(public, BaseException)):
            entry["arguments"] = arguments(public)
        if is_class:
            entry["members"] = members(public, instances.get(name))
            entry["abstract"] = sorted(getattr(public, "__abstractmethods__", ()))
            entry["bases"] = [
                base.__name__
                for base in public.__mro__[1:-1]
                if base.__module__ == "builtins" or base.__name__ in ps.__all__
            ]
    for name, given in ("Result.header", result.header), ("Result.stats", result.stats):
        found[name] = {"members": members(type(given))}
    expressions = {
        "an integer": number,
        "a condition": number <= 0,
        "a choice": choice,
        "a real": ps.Model().real("real"),
        "a ratio": number / 3,
    }
    for name, given in expressions.items():
        every, documented = members(type(given)), {*OPERATORS, "among"}
        found[name] = {"members": {key: every[key] for key in every if key in documented}}
    return found


def flags(*command):
    """From the help: whether each flag takes a value, its choices, default, and if required."""
    text = paretosat(*command, "--help").stdout
    options = text.partition("Options:")[2].partition("Commands:")[0]
    found = {}
    for entry in re.split(r"\n  (?=-)", options)[1:]:
        names, value = re.match(r"((?:-[\w-]+(?:, )?)+)(?: (\S+))?", entry).groups()
        default = re.search(r"\[default:\s+([^];]+)", entry)
        for name in names.split(", "):
            found[name] = {
                "value": value is not None,
                "default": default and default[1],
                "required": "[required]" in entry,
                "choices": value.split("|") if value and "|" in value else [],
            }
    return found


if __name__ == "__main__":
    commands = {command: flags(*command.split()) for command in ("", *COMMANDS)}
    sections = [
        f'"{title}": {{\n'
        + ",\n".join(f"{json.dumps(name)}: {json.dumps(each)}" for name, each in entries.items())
        + "\n}"
        for title, entries in (("library", library()), ("commands", commands))
    ]
    print("{" + ",\n".join(sections) + "}")
