"""The exceptions and the warning, and the library's messages in Python's words."""

import re
import sys
import warnings
from types import FrameType


class LimitError(ValueError):
    """The work is past a limit of its method, or past the memory at hand."""


class NotApplicableError(ValueError):
    """The matrix failed a check that the method rests on. Another method may serve."""


class ComputationError(RuntimeError):
    """A computation ran, and its result could not be trusted."""


class ResultWarning(UserWarning):
    """A reason why a result may mislead. `kind` names it for programs, as in `doubtful_gap`."""

    def __init__(self, message: str, kind: str = "") -> None:
        super().__init__(message)
        self.kind = kind


_CLASSES: dict[str, type[Exception]] = {
    "input": ValueError,
    "limit": LimitError,
    "not_applicable": NotApplicableError,
    "failed": ComputationError,
}

# The library words its remedies for the command. Each pattern is tried in turn.
_WORDINGS = [
    (r"leave --model or --matrix out", "give a Board of that model"),
    (r"marginals; ask for them too", "marginals; leave state out"),
    (r"--method (?!out\b)([a-z]+)", r'method="\1"'),
    (r"--basis states or fg", 'basis="states" or "fg"'),
    (r"give --normalize with --by columns", 'give Matrix(..., normalize=True, by="columns")'),
    (r"give --normalize", "give Matrix(..., normalize=True)"),
    (r"give --sheet NAME", "give Matrix(..., sheet=NAME)"),
    (r"--(normalize|sheet)\b", r"\1"),
    (r"--by (rows|columns)\b", r'by="\1"'),
    (r"--labels yes", "labels=True"),
    (r"--labels no", "labels=False"),
    (r"--rates 1,2,3", "rates=[1, 2, 3]"),
    (r"=VALUE --set ", "=VALUE, "),
    (r"--set (\w+=\w+(?:, \w+=VALUE)*)", r"Matrix.set(\1)"),
    (r"--set\b", "set()"),
    (r"--(title|[xy]label|[xy]lim|size|panels|compare)\b", r"\1"),
    (r"--track\b", "track"),
    (r"--front-speed", "front_speed"),
    (r"--mixing-time", "mixing_time=True"),
    (r"--decay-rate", "decay_rate=True"),
    (r"--(epsilon|to)\b", r"\1"),
    (r"--eigenvalues\b", "eigenvalues=True"),
    (r"--vary (\S+=[\w:]+)", r'vary="\1"'),
    (r"leave --exact or", "leave exact or"),
    (r"--from\b", "start"),
    (r"--(exact|diagonalizable|symbolic|witness|vectors|complete)\b(?! out)", r"\1=True"),
    (
        r"--(method|model|rates|tolerance|chain|state|times|count|labels|by|symbolic|exact|process|seed|vary|complete)\b",
        r"\1",
    ),
    (r", or leave --plot out", ""),
    (r"--gradient out", "gradient out"),
    (r"give -n N", "give n"),
    (r" with -o\b", ""),
    (r"\bhgb (spectrum|jordan|exceptional|pseudospectrum|sweep|stationary|mixing)\b", r"\1()"),
]
_QUOTATION = re.compile(r"((?<!\w)'[^']*'(?!\w))")


def in_python(message: str) -> str:
    """`message` with the command's options written as arguments. What it quotes stays as it is."""
    parts = _QUOTATION.split(message)
    for index in range(0, len(parts), 2):
        for pattern, replacement in _WORDINGS:
            parts[index] = re.sub(pattern, replacement, parts[index])
    return "".join(parts)


def exception(kind: str, message: str) -> Exception:
    """The exception for an error of the library. The native module calls it."""
    return _CLASSES[kind](in_python(message))


def warn(kind: str, message: str) -> None:
    """Warns at the line that called into the package."""
    level = 1
    frame: FrameType | None = sys._getframe()
    while frame is not None and frame.f_globals.get("__package__") == __package__:
        frame = frame.f_back
        level += 1
    warnings.warn(ResultWarning(message, kind), stacklevel=level)
