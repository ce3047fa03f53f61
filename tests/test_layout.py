"""How the tests themselves are laid out."""

import ast

from tests.support.paths import ROOT


def imported(path):
    for node in ast.walk(ast.parse(path.read_text(encoding="utf-8"))):
        if isinstance(node, ast.Import):
            yield from (alias.name for alias in node.names)
        elif isinstance(node, ast.ImportFrom):
            yield from (f"{node.module}.{alias.name}" for alias in node.names)


def test_no_module_imports_a_test_module():
    paths = sorted(ROOT.glob("tests/**/*.py"))
    test_modules = {path.stem for path in paths if path.stem.startswith("test_")}
    offences = [
        f"{path.relative_to(ROOT)} imports {name}"
        for path in paths
        for name in imported(path)
        if test_modules.intersection(name.split("."))
    ]
    assert offences == [], "move what they share to tests/support"
