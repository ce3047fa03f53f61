"""How kernels are compiled, and where the machine code is kept between runs."""

import hashlib
import logging
import os
from collections.abc import Callable, Iterator
from contextlib import contextmanager
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast

import numba
from numba.core import config, event

Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so arrays need no reference counts, which would cost more than a node.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}


def kernel(function: Function) -> Function:
    """A compiled function that Python calls."""
    settings: Any = config
    before, settings.CACHE_DIR = settings.CACHE_DIR, _cache_folder()
    try:
        return cast(Function, numba.njit(cache=True, **_OPTIONS)(function))
    except RuntimeError:  # no folder can be written, so compile in every process
        return cast(Function, numba.njit(**_OPTIONS)(function))
    finally:
        settings.CACHE_DIR = before


def part(function: Function) -> Function:
    """A compiled function that only kernels call."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


@cache
def _cache_folder() -> str:
    # Numba watches a kernel's own file only, and would miss a change in a part that it calls.
    digest = hashlib.sha256()
    for source in sorted(Path(__file__).parent.glob("*.py")):
        text = source.read_bytes()
        if b"@kernel" in text or b"numba" in text:
            digest.update(text)
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return os.path.join(
        home or os.path.expanduser("~/.cache"), "paretosat", digest.hexdigest()[:16]
    )


class _Announcer(event.Listener):  # type: ignore[misc]
    announced = False

    def on_start(self, event: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("paretosat").warning(
                "Compiling the native solver. This takes a few seconds, once."
            )

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def announcing() -> Iterator[None]:
    """Say so if anything has to be compiled."""
    with event.install_listener("numba:compile", _Announcer()):
        yield
