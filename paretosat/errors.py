"""Every error that paretosat raises on purpose, and the logger for its warnings."""

import logging

LOG = logging.getLogger("paretosat")


class ParetosatError(Exception):
    """The base of the errors below."""


class InputError(ParetosatError, ValueError):
    """A file or an option is wrong. The message names the place and the cause."""


class ModelError(InputError, TypeError):
    """A slip in writing a model. The message says what to write instead."""


class UnsupportedError(InputError):
    """The chosen back end or driver cannot solve this model exactly."""


class SolverError(ParetosatError, RuntimeError):
    """A back end failed, or gave a solution that the model does not bear out."""


class Interrupted(ParetosatError):
    """A base solver's call was cut short, so it has no answer: not even "none"."""
