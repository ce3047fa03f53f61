"""The cache of compiled kernels: never stale, and never a cause of failure."""

import ast
import errno
import importlib
import sys
from pathlib import Path

import pytest

import paretosat
from paretosat.kernels import jit

SOURCES = {
    "numbers": "STEP = 1000003\n",
    "parts": f"from {jit.__name__} import inlined\nfrom .numbers import STEP\n"
    "@inlined\ndef stepped(x):\n    return x + STEP\n",
    "kernels": f"from {jit.__name__} import kernel\nfrom .parts import stepped\n"
    "@kernel\ndef doubled(x):\n    return 2 * stepped(x)\n",
}
RIGHT = 2 * (5 + 1000003)
COMPILED, CACHED = 0, 1


@pytest.fixture
def package(tmp_path, monkeypatch):
    (folder := tmp_path / "toy_kernels").mkdir()
    for name, text in SOURCES.items():
        (folder / f"{name}.py").write_text(text)
    monkeypatch.syspath_prepend(tmp_path)
    monkeypatch.setattr(sys, "dont_write_bytecode", True)
    monkeypatch.setenv("NUMBA_CACHE_DIR", str(tmp_path / "cache"))
    return folder


def run_afresh():
    """The kernel's answer as a new process would get it, and where its code came from."""
    for name in [name for name in sys.modules if name.startswith("toy_kernels")]:
        del sys.modules[name]
    jit._cache_folder.cache_clear()
    doubled = importlib.import_module("toy_kernels.kernels").doubled
    return doubled(5), sum(doubled.stats.cache_hits.values())


def cache_files(package):
    return [file for file in (package.parent / "cache").rglob("*") if file.is_file()]


@pytest.mark.parametrize(
    ("name", "old", "new", "answer"),
    [
        ("numbers", "1000003", "7", 24),
        ("parts", "x + STEP", "x * STEP", 10 * 1000003),
        ("kernels", "2 *", "4 *", 2 * RIGHT),
    ],
)
def test_a_change_to_any_source_is_compiled(package, name, old, new, answer):
    assert [run_afresh(), run_afresh()] == [(RIGHT, COMPILED), (RIGHT, CACHED)]
    (package / f"{name}.py").write_text(SOURCES[name].replace(old, new))
    assert run_afresh() == (answer, COMPILED)


def test_a_change_to_the_compiler_options_is_compiled(package, monkeypatch):
    run_afresh()
    changed = package.parent / Path(jit.__file__).name
    changed.write_text(Path(jit.__file__).read_text().replace('"numpy"', '"python"'))
    monkeypatch.setattr(jit, "__file__", str(changed))
    assert run_afresh() == (RIGHT, COMPILED)


DAMAGE = {
    "emptied": lambda content: b"",
    "cut short": lambda content: content[: len(content) // 2],
    "zeroed": lambda content: bytes(len(content)),
    "other machine code": lambda content: content.replace(
        (2 * 1000003).to_bytes(4, "little"), bytes(4)
    ).replace(b"ELF", b"FLE"),
}


@pytest.mark.parametrize("damage", DAMAGE)
def test_a_damaged_file_costs_one_compilation(package, damage):
    run_afresh()
    (file,) = cache_files(package)
    file.write_bytes(DAMAGE[damage](file.read_bytes()))
    assert [run_afresh(), run_afresh()] == [(RIGHT, COMPILED), (RIGHT, CACHED)]


def test_a_folder_that_cannot_be_made_costs_a_compilation(package):
    (package.parent / "cache").write_text("a file is in the way")
    assert [run_afresh(), run_afresh()] == [(RIGHT, COMPILED)] * 2


def test_a_full_disk_costs_a_compilation_and_leaves_no_file(package, monkeypatch):
    write = Path.write_bytes

    def write_half(file, content):
        write(file, content[: len(content) // 2])
        raise OSError(errno.ENOSPC, "No space left on device")

    monkeypatch.setattr(Path, "write_bytes", write_half)
    assert run_afresh() == (RIGHT, COMPILED)
    assert not cache_files(package)


def test_compiled_code_takes_nothing_from_a_folder_that_the_cache_does_not_watch():
    root, checked = Path(paretosat.__file__).parent, 0
    for file in root.rglob("*.py"):
        home = ".".join(file.parent.relative_to(root.parent).parts) + "."
        body = ast.parse(file.read_text()).body
        foreign = {
            alias.asname or alias.name
            for node in body
            if isinstance(node, ast.ImportFrom) and (node.module or "").startswith("paretosat")
            for alias in node.names
            if not f"{node.module}.".startswith((home, f"{jit.__package__}."))
        }
        for node in body:
            if isinstance(node, ast.Assign) and names_in(node.value) & foreign:
                foreign |= names_in(*node.targets)
            elif names_in(*getattr(node, "decorator_list", ())) & {"kernel", "part", "intrinsic"}:
                checked += 1
                assert not names_in(*node.body) & foreign, (file.name, node.name)
    assert checked


def names_in(*nodes):
    return {each.id for node in nodes for each in ast.walk(node) if isinstance(each, ast.Name)}
