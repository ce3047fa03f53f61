"""Builds the model from a document's sections."""

import ast
import keyword
import re
import unicodedata
from collections import Counter
from collections.abc import Callable, Iterator
from contextlib import AbstractContextManager, contextmanager, nullcontext
from functools import partial
from typing import Any

from paretosat.errors import InputError, ModelError
from paretosat.formats.source import Source
from paretosat.formats.toml.constraint_numbers import ConstraintNumbers
from paretosat.formats.toml.document import Document, Path
from paretosat.formats.toml.functions import opened
from paretosat.formats.toml.interpreter import Interpreter, UnknownNameError
from paretosat.formats.toml.loop_sizes import DryRun
from paretosat.formats.toml.operations import implies
from paretosat.formats.toml.syntax import LOOP, parse
from paretosat.formats.toml.values import Value, advice, condition, from_toml, number
from paretosat.formats.toml.variables import declare
from paretosat.model.limits import MOST_NESTING
from paretosat.model.model import Model
from paretosat.model.noise import without_noise

_SECTIONS = ("tables", "variables", "definitions", "constraints", "minimize", "maximize")
_LONG_NUMBER = re.compile(r"[0-9][0-9_.]{14}")


def read(source: Source) -> Model:
    reader = _TomlReader(Document(source), may_have_noise=bool(_LONG_NUMBER.search(source.text)))
    model = reader.build()
    if not model.objectives:
        raise InputError(f"{source.name}: it has no objective: add [minimize] or [maximize]")
    reader.noise.warn(source.name)
    return model


class _TomlReader:
    def __init__(self, document: Document, *, may_have_noise: bool) -> None:
        self._document = document
        self._model = Model()
        self._interpreter = Interpreter()
        self.noise = self._interpreter.noise
        self._may_have_noise = may_have_noise
        self._counted: dict[str, ast.expr] = {}
        self._definitions: dict[str, ast.expr] = {}
        self._numbers: ConstraintNumbers | None = None

    def build(self) -> Model:
        for section, entries in self._document.contents.items():
            if section not in _SECTIONS:
                cause = f"this is not a section: {advice(section, _SECTIONS)}"
                raise self._document.error((section,), cause)
            if not isinstance(entries, dict):
                cause = f"write [{section}] on a line of its own, and name = ... below it"
                raise self._document.error((section,), cause)
        self._each(self._table, "tables")
        self._each(self._variable, "variables")
        self._each(self._definition, "definitions")
        names = dict(self._interpreter.names)
        if self._may_have_noise:
            self._numbers = ConstraintNumbers(self._model, self._interpreter, self._definitions)
        # Loops that pass the limit together are refused before any of them is run.
        dry_run = DryRun(self._interpreter)
        self._each(partial(self._count, dry_run), "minimize", "maximize")
        self._each(partial(self._count, dry_run), "constraints")
        self._each(self._constraint, "constraints")
        self._objectives(names)
        return self._model

    def _entries(self, *sections: str) -> dict[Path, Any]:
        """In the order of the file."""
        contents = self._document.contents
        paths = [(section, name) for section in sections for name in contents.get(section, ())]
        return {
            path: contents[path[0]][path[1]] for path in sorted(paths, key=self._document.offset)
        }

    def _each(self, take: Callable[[Path, Any], None], *sections: str) -> None:
        for path, entry in self._entries(*sections).items():
            with self._errors_at(path):
                take(path, entry)

    @contextmanager
    def _errors_at(self, path: Path) -> Iterator[None]:
        try:
            yield
        except ModelError as error:
            cause = str(error).replace("ps.lookup(table, x)", "table[x]")
            cause = cause.replace("ps.lookup(powers, x)", "powers[x]")
            raise self._document.error(path, cause.removeprefix(f"{path[1]}: ")) from None
        except RecursionError:
            cause = f"it nests deeper than the limit of {MOST_NESTING} levels"
            raise self._document.error(path, cause) from None

    def _unused_name(self, name: str) -> str:
        """Check that the name is valid and not taken, and normalise it as Python does."""
        if keyword.iskeyword(name) or name in ("true", "false"):
            raise ModelError("this word is reserved: choose another name")
        if not name.isidentifier():
            raise ModelError("a name is a letter, and then letters, digits and underscores")
        name = unicodedata.normalize("NFKC", name)
        if name in self._interpreter.names:
            raise ModelError("a table, a variable or a definition has this name already")
        return name

    def _table(self, path: Path, entry: Any) -> None:
        contents = from_toml(entry, self._interpreter.words, self.noise)
        self._interpreter.names[self._unused_name(path[1])] = contents

    def _variable(self, path: Path, entry: Any) -> None:
        name = self._unused_name(path[1])
        self._interpreter.names[name] = declare(self._model, path[1], entry, self._interpreter)

    def _definition(self, path: Path, entry: Any) -> None:
        tree = self._tree(entry)
        if LOOP.search(entry):
            DryRun(self._interpreter).count(tree)
        value, name = self._interpreter.value(tree), self._unused_name(path[1])
        self._interpreter.names[name], self._definitions[name] = value, tree

    def _count(self, dry_run: DryRun, path: Path, entry: Any) -> None:
        for text in entry if isinstance(entry, list) else [entry]:
            if not isinstance(text, str) or not LOOP.search(text):
                continue
            if path[0] != "constraints":
                dry_run.count(parse(text, without_noise))
                continue
            if text not in self._counted:
                self._counted[text] = self._tree(text)
            with self._fractions_in(self._counted[text]):
                dry_run.count(self._counted[text])

    def _fractions_in(self, tree: ast.expr) -> AbstractContextManager[None]:
        return self._numbers.applied_to(tree) if self._numbers else nullcontext()

    def _constraint(self, path: Path, entry: Any) -> None:
        if isinstance(entry, list):
            for place, text in enumerate(entry):
                self._statement(f"{path[1]}[{place}]", text)
        else:
            self._statement(path[1], entry)

    def _statement(self, name: str, text: Any) -> None:
        counted = self._counted.pop(text, None) if isinstance(text, str) else None
        with self._fractions_in(tree := counted or self._tree(text)):
            self._family(name, tree)

    def _family(self, name: str, tree: ast.expr) -> None:
        if not isinstance(tree, ast.ListComp | ast.GeneratorExp):
            self._require(name, self._interpreter.value(tree))
            return
        seen: Counter[str] = Counter()
        for subscript, member in self._interpreter.members(tree):
            seen[subscript] += 1
            repeat = f" ({seen[subscript]})" * (seen[subscript] > 1)
            self._require(name + subscript + repeat, member)

    def _require(self, name: str, value: Value) -> None:
        truths = list(map(condition, opened([value], self._interpreter.budget, implies)))
        self._model.add(truths[0] if len(truths) == 1 else truths, name)

    def _objectives(self, names: dict[str, Value]) -> None:
        """An objective's name means that objective only where it means nothing else."""
        entries = self._entries("minimize", "maximize")
        paths = {unicodedata.normalize("NFKC", path[1]): path for path in entries}
        trees: dict[Path, ast.expr] = {}
        values: dict[Path, Value] = {}
        for first in entries:
            waiting = [] if first in values else [first]
            while waiting:
                path = waiting[-1]
                with self._errors_at(path):
                    if path not in trees:
                        trees[path] = self._tree(entries[path])
                    self._interpreter.names = dict(names)
                    try:
                        values[path] = number(self._interpreter.value(trees[path]))
                    except UnknownNameError as error:
                        if error.name not in paths:
                            raise
                        _check_no_cycle(waiting, paths[error.name])
                        waiting.append(paths[error.name])
                    else:
                        names.setdefault(unicodedata.normalize("NFKC", path[1]), values[path])
                        waiting.pop()
            with self._errors_at(first):
                add = self._model.minimize if first[0] == "minimize" else self._model.maximize
                add(values[first], first[1])

    def _tree(self, entry: Any) -> ast.expr:
        if not isinstance(entry, str):
            raise ModelError("write an expression in quotes; plain numbers go under [tables]")
        return parse(entry, self.noise)


def _check_no_cycle(waiting: list[Path], needed: Path) -> None:
    if needed in waiting:
        cycle = " uses ".join(path[1] for path in [*waiting[waiting.index(needed) :], needed])
        raise ModelError(f"an objective cannot depend on itself: {cycle}")
