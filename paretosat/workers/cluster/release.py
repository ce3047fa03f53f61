"""What tells one paretosat from another. A version cannot: code changes under one number."""

from collections.abc import Iterator
from hashlib import sha256
from importlib.resources import files
from importlib.resources.abc import Traversable


def _sources(folder: Traversable, place: str = "") -> Iterator[tuple[str, bytes]]:
    for entry in folder.iterdir():
        if entry.is_dir() and entry.name.isidentifier():
            yield from _sources(entry, f"{place}{entry.name}/")
        elif entry.name.endswith(".py") and not entry.name.startswith("."):
            # A checkout on Windows has other line ends.
            yield place + entry.name, entry.read_bytes().replace(b"\r\n", b"\n")


def _digest() -> str:
    digest = sha256()
    for name, source in sorted(_sources(files("paretosat"))):
        digest.update(name.encode() + sha256(source).digest())
    return digest.hexdigest()


# Taken once: a worker that outlives an upgrade still runs the modules that it had loaded.
DIGEST = _digest()
