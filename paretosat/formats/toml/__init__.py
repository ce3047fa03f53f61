"""The TOML model language: a model that a person types."""

from paretosat.formats.toml.reader import read

__all__ = ["read"]
