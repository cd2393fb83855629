"""The library's JSON as Python values: records, arrays, fractions and tuples."""

import json
import re
from decimal import Decimal
from fractions import Fraction
from typing import Any

import numpy as np

from ._errors import in_python

# The keys whose texts are fractions, and those whose lists are states.
_FRACTIONS = {"exact", "exact_probabilities", "exact_mean_time", "rates", "coefficients", "eigenvalue"}
_STATES = {"state", "from", "to", "final_state", "worst_start"}


class Record(dict[str, Any]):
    """A dictionary whose keys are attributes too. `from` and `class` are `from_` and `class_`."""

    def __getattribute__(self, name: str) -> Any:
        # Keys come before methods, for the sake of the key `values`.
        key = name.removesuffix("_")
        return self[key] if key in self else super().__getattribute__(name)

    def __dir__(self) -> list[str]:
        return [*super().__dir__(), *self]


class Eigenvalue(Record):
    """One eigenvalue. `complex(eigenvalue)` is its value."""

    re: float
    im: float
    multiplicity: int
    exact: Fraction | None = None
    """Its value, where the method is exact and the eigenvalue rational."""
    radius: float | None = None
    """Under the modular method, the disc of this radius about `re`, `im` holds it."""
    names: list[str] | None = None
    """On the board, its names in terms of the rates, such as `-y_2`."""
    blocks: list[Record] | None = None
    """From `jordan`, the `size` and `count` of its blocks, largest first."""
    geometric_multiplicity: int | None = None

    def __complex__(self) -> complex:
        return complex(self.re, self.im)


class Remark(Record):
    """A warning or a note. It prints as its message."""

    kind: str
    message: str

    def __str__(self) -> str:
        return self.message


def fraction(text: str) -> Fraction:
    """`p/q` of any length. `int` refuses long texts, and `Decimal` does not."""
    numerator, _, denominator = text.partition("/")
    return Fraction(int(Decimal(numerator)), int(Decimal(denominator or 1)))


def decode(text: str) -> Any:
    return json.loads(text, object_pairs_hook=_record)


def _record(pairs: list[tuple[str, Any]]) -> Record:
    fields = {key: _value(key, value) for key, value in pairs}
    if fields.keys() >= {"re", "im", "multiplicity"}:
        return Eigenvalue(fields)
    if fields.keys() == {"kind", "message"}:
        return Remark(fields, message=in_python(fields["message"]))
    return Record(fields)


def _value(key: str, value: Any) -> Any:
    if isinstance(value, str):
        return fraction(value) if key in _FRACTIONS else value
    if key == "set":
        return Record({name: _setting(str(text)) for name, text in value.items()})
    if not isinstance(value, list):
        return value

    if key in _STATES:
        return _tuples(value)
    if key in _FRACTIONS:
        return [_value(key, item) for item in value]
    if key == "targets":
        return list(_tuples(value))
    if key == "trajectories":
        return [list(_tuples(path)) for path in value]
    if value and all(item is None or isinstance(item, float) for item in value):
        return np.array(value, dtype=np.float64)
    return value


def _setting(text: str) -> Fraction | str:
    return fraction(text) if re.fullmatch(r"-?\d+(/\d+)?", text) else text


def _tuples(value: Any) -> Any:
    return tuple(_tuples(item) for item in value) if isinstance(value, list) else value
