"""The errors and warnings of the engine. Every error is a `KropError`."""


class KropError(Exception):
    """The base class of every error that the engine raises on purpose."""


class ParameterError(KropError, ValueError):
    """An argument has the wrong type, or lies outside its range. The message names the argument."""


class ShapeError(ParameterError):
    """A vector has the wrong length, or there is a wrong number of angles."""


class NonFiniteError(ParameterError):
    """An input holds NaN or infinity, or is so large that the result would."""


class UnknownNameError(ParameterError):
    """There is no codebook, schedule, strategy or method of that name."""


class ReadOnlyError(ParameterError, AttributeError):
    """Something was assigned to that cannot change."""


class LimitError(ParameterError):
    """The request is past a size limit. Nothing was allocated."""


class SkippedPointWarning(UserWarning):
    """An experiment left out the points of its grid that are past the memory limit."""


class NotTextError(KropError, TypeError):
    """A `Memory` was given a key or value that is not a string."""


class VocabularyFullError(LimitError):
    """Every row of the codebook already belongs to a word."""


class MemoryFullError(LimitError):
    """A change would leave a `Memory` unable to read all of its pairs, so it was not made."""


class UnreadableError(KropError):
    """A `Memory` cannot tell a key's value for certain. It is no `KeyError`, so `get` does not hide it."""


class FileFormatError(KropError, ValueError):
    """A file is damaged, ambiguous, of another kind or from a newer version."""


class AmbiguousTableWarning(UserWarning):
    """A table was read by a guess that may be wrong. The message says what settles it."""


class DoubtfulReadWarning(UserWarning):
    """An overwrite or delete is about to subtract a value that may be the wrong one."""


class UnverifiedReadWarning(UserWarning):
    """A joint read's answer does not explain the trace: it is wrong, or the trace is damaged."""


class SweepError(KropError):
    """A sweep cannot go on: its folder holds something else, the disk is full, or the workers are gone."""


class IncompleteSweepWarning(UserWarning):
    """A sweep's folder does not hold all of its trials yet."""


class AlgebraWarning(UserWarning):
    """An operation on vectors is allowed, but is unlikely to mean what was intended. The message has the way out."""
