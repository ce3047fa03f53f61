"""How kernels are compiled, and where the machine code is kept between runs."""

import atexit
import hashlib
import logging
import os
import pickle
import sys
from collections.abc import Callable, Iterator
from contextlib import contextmanager, suppress
from functools import cache
from pathlib import Path
from typing import Any, TypeVar, cast
from uuid import uuid4

import llvmlite
import numba
from llvmlite.binding import ffi
from numba.core import event
from numba.core.caching import NullCache
from numba.core.compiler import CompileResult
from numba.core.serialize import dumps
from numpy.typing import NDArray

Array = NDArray[Any]
Function = TypeVar("Function", bound=Callable[..., Any])

# Kernels allocate nothing, so arrays need no reference counts, which would cost more than a node.
_OPTIONS: dict[str, Any] = {
    "nogil": True,
    "error_model": "numpy",
    "no_cfunc_wrapper": True,
    "_nrt": False,
}
_CHECKSUM_BYTES = hashlib.sha256().digest_size


def kernel(function: Function) -> Function:
    """A compiled function that Python calls.

    All that it uses must come from its own folder or this one: the cache watches no other.
    """
    compiled: Any = numba.njit(**_OPTIONS)(function)
    compiled._cache = _KernelCache(function)
    return cast(Function, compiled)


def inlined(function: Function) -> Function:
    """A compiled function that only kernels call."""
    return cast(
        Function, numba.njit(forceinline=True, no_cpython_wrapper=True, **_OPTIONS)(function)
    )


class _KernelCache(NullCache):  # type: ignore[misc]
    """A file for each signature of a kernel: a checksum, then the pickled machine code.

    Numba's own cache watches only the kernel's file, runs damaged code, and raises on a full disk.
    Here any failure to read or write costs a compilation and nothing else.
    """

    def __init__(self, function: Callable[..., Any]) -> None:
        self._function = function
        self._folder: Path | None = None
        with suppress(OSError):
            self._folder = _cache_folder(Path(function.__code__.co_filename))

    def load_overload(self, signature: Any, context: Any) -> Any:
        context.refresh()
        with suppress(Exception):
            content = self._file(signature, context.codegen()).read_bytes()
            checksum, pickled = content[:_CHECKSUM_BYTES], content[_CHECKSUM_BYTES:]
            if checksum == hashlib.sha256(pickled).digest():
                saved_signature, code = pickle.loads(pickled)
                if saved_signature == signature:
                    return CompileResult._rebuild(context, *code)
        return None

    def save_overload(self, signature: Any, compiled: Any) -> None:
        if compiled.library.has_dynamic_globals:
            return  # the code holds addresses that are valid in this process only
        with suppress(OSError):
            file = self._file(signature, compiled.codegen)
            pickled = dumps((signature, compiled._reduce()))
            file.parent.mkdir(parents=True, exist_ok=True)
            draft = file.with_suffix(f".{uuid4().hex}")
            try:
                draft.write_bytes(hashlib.sha256(pickled).digest() + pickled)
                draft.replace(file)
            finally:
                draft.unlink(missing_ok=True)

    def _file(self, signature: Any, codegen: Any) -> Path:
        if self._folder is None:
            raise FileNotFoundError("the kernel's sources cannot be read")
        function = self._function
        place = function.__module__, function.__qualname__, function.__code__.co_firstlineno
        tools = sys.implementation.cache_tag, numba.__version__, llvmlite.__version__
        key = hashlib.sha256(repr((place, tools, codegen.magic_tuple(), signature)).encode())
        key.update(dumps([cell.cell_contents for cell in function.__closure__ or ()]))
        return self._folder / f"{function.__name__}-{key.hexdigest()[:16]}.kernel"


@cache
def _cache_folder(source: Path) -> Path:
    """Named after the content of every source in this folder, and in that of `source`."""
    digest = hashlib.sha256()
    shared = sorted(Path(__file__).parent.glob("*.py"))
    for file in *shared, *sorted({source, *source.parent.rglob("*.py")}):
        digest.update(file.name.encode() + hashlib.sha256(file.read_bytes()).digest())
    home = os.environ.get("NUMBA_CACHE_DIR") or os.environ.get("XDG_CACHE_HOME")
    return Path(home or os.path.expanduser("~/.cache"), "paretosat", digest.hexdigest()[:16])


@atexit.register
def _keep_threads_out_of_llvm() -> None:
    # An abandoned thread may be compiling, and would crash if LLVM were torn down under it.
    # Every call of LLVM takes this lock, so the thread comes to rest at its next one.
    ffi.lib._lock.__enter__()


class _Announcer(event.Listener):  # type: ignore[misc]
    def __init__(self, backend: str) -> None:
        self.backend, self.announced = backend, False

    def on_start(self, event: Any) -> None:
        if not self.announced:
            self.announced = True
            logging.getLogger("paretosat").warning(
                "Compiling the %s solver. This can take half a minute, once.", self.backend
            )

    def on_end(self, event: Any) -> None:
        pass


@contextmanager
def announcing(backend: str) -> Iterator[None]:
    """Say so if anything has to be compiled."""
    with event.install_listener("numba:compile", _Announcer(backend)):
        yield
