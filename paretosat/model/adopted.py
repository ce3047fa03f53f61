"""A model from another library, whose solutions also take that library's variables as keys."""

from collections.abc import Mapping
from dataclasses import replace
from typing import Any

from paretosat.model.model import Model, origin
from paretosat.result import Point, Segment


class AdoptedSolution(dict[str, Any]):
    """Values by name. A variable is looked up by its name, so this holds no part of its model."""

    __slots__ = ()

    def __getitem__(self, key: Any) -> Any:
        library = _library(key)
        if library == "ortools" and getattr(key, "index", 0) < 0:
            return 1 - self[~key]
        if library == "pyomo" and hasattr(key, "is_indexed") and key.is_indexed():
            return {index: self[variable] for index, variable in key.items()}
        name = self._name(key, library)
        if name is None:
            raise KeyError(
                f"{key!s:.60} is not a variable: write one of the adopted model's, or its name"
            )
        if not super().__contains__(name):
            if name is key:
                raise KeyError(key)
            raise KeyError(f"{key!s:.60} was not a variable of the model when it was adopted")
        return super().__getitem__(name)

    # Those of `dict` would not go through `__getitem__`.
    __contains__, get = Mapping.__contains__, Mapping.get  # type: ignore[assignment]

    def __reduce__(self) -> tuple[Any, ...]:
        """Pickled as a plain dict, which opens where this package is not installed."""
        return dict, (dict(self),)

    def _name(self, key: Any, library: str) -> str | None:
        if isinstance(key, str):
            return key
        if library == "ortools" and hasattr(key, "model_proto"):
            if super().__contains__(key.name):
                return str(key.name)
            name = f"{key.name.strip()}#{key.index}"
            if super().__contains__(f"{name}'"):  # Another variable may have had that name.
                taken = {variable.name for variable in key.model_proto.variables}
                while name in taken:
                    name += "'"
            return name
        is_pyomo = library == "pyomo" and hasattr(key, "fixed")
        return str(key.name) if is_pyomo or (library == "pulp" and hasattr(key, "cat")) else None


def _library(key: object) -> str:
    """The package that the key's class comes from, found without importing it."""
    packages = (kind.__module__.partition(".")[0] for kind in type(key).__mro__)
    return next((name for name in packages if name in ("ortools", "pulp", "pyomo")), "")


def solution_type(model: Model) -> type[dict[str, Any]]:
    return AdoptedSolution if origin(model).is_adopted else dict


def with_solution_type(model: Model, saved: Point | Segment) -> Any:
    """A point or a segment from a file, with the kind of solution that the model's own have."""
    if not origin(model).is_adopted:
        return saved
    if isinstance(saved, Point):
        return replace(saved, solution=AdoptedSolution(saved.solution))
    first, second = (with_solution_type(model, end) for end in saved.ends)
    return replace(saved, ends=(first, second))
