"""Python's numbers, ranges and states, as the exact text that the library reads."""

import math
import numbers
import operator
import os
import re
import reprlib
import sys
from collections.abc import Hashable, Iterable, Mapping, Sequence
from decimal import Decimal
from fractions import Fraction
from pathlib import Path
from typing import Any, SupportsFloat, SupportsIndex, TypeAlias

import numpy as np
from numpy.typing import ArrayLike, NDArray

from . import _native
from ._errors import LimitError

Number: TypeAlias = Fraction | Decimal | SupportsFloat | str
"""An integer, a fraction, a decimal, a float (which stands for its shortest decimal), or text such as "1/3"."""

Rates: TypeAlias = str | os.PathLike[str] | Iterable[Number]
"""A family such as "harmonic" or "geometric:2", a list of numbers, or the path of a file with one."""

Steps: TypeAlias = ArrayLike | range | str
"""Evenly spaced values, as from `linspace`, `geomspace` or `range`, or as "START:STOP:COUNT[:log]"."""

State: TypeAlias = str | int | Sequence[int] | Sequence[Sequence[int]] | NDArray[np.integer[Any]] | Hashable
"""The parts of a composition, the rows of a triangular array, a state's label, or a state of a rule."""

# How far a value may be from its place in even steps, relative to the largest value.
_EVEN_SPACING = 1e-12
# Python refuses to print much longer integers, and the library takes none that is nearly so long.
_LONGEST_BITS = 4 * _native.DIGITS
_OPERATORS = {"Add": " + ", "Mul": "*", "Pow": "**"}
_LARGEST_WHOLE = 2**64 - 1


def shown(value: object) -> str:
    """A user's value as a message quotes it."""
    try:
        return reprlib.repr(value)
    except ValueError:
        return "a very long number"


def is_instance(value: object, module: str, name: str) -> bool:
    """Whether `value` is a `module.name`. A module that nobody has imported has no instances, and stays unloaded."""
    return module in sys.modules and isinstance(value, getattr(sys.modules[module], name))


def valid(text: str) -> str:
    """`text`, unless it has a lone surrogate, for which this raises a kind of `ValueError`."""
    text.encode()
    return text


def path(value: str | os.PathLike[str]) -> Path:
    """The same for the name of a file."""
    return Path(os.fsdecode(os.fsencode(value)))


def number_text(value: Any) -> str:
    """The exact text of a real number. Text stays as it is, for the library to judge."""
    if isinstance(value, str):
        return valid(value)
    if isinstance(value, np.bool_):
        return str(int(value))
    if isinstance(value, numbers.Rational):
        return _fraction_text(int(value.numerator), int(value.denominator))
    if isinstance(value, np.float32):
        return str(value).removesuffix(".0")
    if isinstance(value, Decimal | np.longdouble):
        return str(value)
    if is_instance(value, "sympy", "Float") and value != value.func(float(value)):
        return str(value)
    if isinstance(value, numbers.Real) or is_instance(value, "sympy", "Float"):
        # Decimals in text may explain a chain's missing its sums. The ".0" of a float should not.
        return repr(float(value)).removesuffix(".0")
    if isinstance(value, numbers.Complex):
        raise ValueError(f"{shown(value)} is complex; only real numbers are supported")
    if is_instance(value, "sympy", "Expr") and value.is_number:
        raise ValueError(f"{shown(value)} is not a rational number; round a real one with float() or .evalf()")
    raise ValueError(f"{shown(value)} is not a number; give an int, a Fraction, a float or text such as '1/3'")


def formula_text(value: Any) -> str:
    """The same for a SymPy expression too. SymPy's own text would pass `pi` for a parameter."""
    if not is_instance(value, "sympy", "Expr") or value.is_Number:
        return number_text(value)
    if value.is_Symbol:
        if not value.name.isidentifier():
            raise ValueError(f"the symbol {value.name!r} has no plain name; use letters, digits and _")
        return valid(value.name)
    if value == sys.modules["sympy"].E:
        return "exp(1)"

    name = type(value).__name__
    if name not in (*_OPERATORS, "exp", "log"):
        if value.is_number and value.is_extended_real is not False:
            raise ValueError(f"{shown(value)} is not a rational number; give rational coefficients, or use .evalf()")
        raise ValueError(f"{shown(value)} is not supported; use real arithmetic, sqrt, exp and log")
    arguments = [formula_text(argument) for argument in value.args]
    if name not in _OPERATORS:
        return f"{name}({arguments[0]})"
    return _OPERATORS[name].join(text if text.isidentifier() else f"({text})" for text in arguments)


def _fraction_text(numerator: int, denominator: int) -> str:
    if numerator.bit_length() + denominator.bit_length() > _LONGEST_BITS:
        raise LimitError(f"a number is past the limit of {_native.DIGITS} digits; round it")
    return str(numerator) if denominator == 1 else f"{numerator}/{denominator}"


def canonical(name: str) -> str:
    """`x_0` and `x0` are one name."""
    return re.sub(r"_(?=\d+$)", "", name)


def settings(values: Mapping[str, Number]) -> dict[str, str]:
    """Values for rates or parameters, by their canonical names."""
    return {canonical(name): formula_text(value) for name, value in values.items()}


def rates_text(rates: Any) -> str | Path:
    """A family or a list of rates as the command takes it, or the path of a file with a list."""
    if isinstance(rates, str):
        return valid(rates)
    if isinstance(rates, os.PathLike):
        return path(rates)
    if not is_list(rates):
        raise ValueError(f"rates = {shown(rates)} is no list and no family; write [1, 2, 3] or 'harmonic'")

    texts = [number_text(rate) for rate in bounded("rates", rates, _native.BALLS + 1)]
    if not texts or any("," in text for text in texts):
        raise ValueError("rates needs at least one value, and one number in each place")
    return "[" + ",".join(texts) + "]"


def whole(name: str, value: SupportsIndex) -> int:
    """The argument `name` as a count that the library can hold."""
    try:
        count = operator.index(value)
    except TypeError:
        raise ValueError(f"{name} = {shown(value)} is not a whole number") from None
    if count < 0:
        raise ValueError(f"{name} = {shown(count)} is negative; it must be 0 or more")
    if count > _LARGEST_WHOLE:
        raise LimitError(f"{name} = {shown(count)} is too large; it must be below 2^64")
    return count


def optional_whole(name: str, value: SupportsIndex | None) -> int | None:
    return None if value is None else whole(name, value)


def real(name: str, value: Number) -> float:
    """The argument `name` as the nearest float."""
    text = number_text(value)
    try:
        return float(Fraction(text) if "/" in text else text)
    except (ValueError, ArithmeticError):
        raise ValueError(f"{name} = {shown(value)} is not a finite number") from None


def optional_real(name: str, value: Number | None) -> float | None:
    return None if value is None else real(name, value)


def word(name: str, value: object) -> str:
    """The argument `name`, which must be text."""
    if not isinstance(value, str):
        raise ValueError(f"{name} = {shown(value)} is not a name; give it as text")
    return valid(value)


def optional_word(name: str, value: object) -> str | None:
    return None if value is None else word(name, value)


def is_list(value: object) -> bool:
    """Whether `value` holds values in an order."""
    if isinstance(value, np.ndarray):
        return value.ndim > 0
    return isinstance(value, Iterable) and not isinstance(value, str | bytes | set | frozenset | dict)


def bounded(name: str, values: Iterable[Any], limit: int) -> list[Any]:
    """The `values` as a list, without running through more than `limit` of them."""
    taken = [value for _, value in zip(range(limit + 1), values, strict=False)]
    if len(taken) > limit:
        raise LimitError(f"{name} has more than {limit} values; give fewer")
    return taken


def reals(name: str, values: Any) -> NDArray[np.float64]:
    """A flat list of numbers as floats."""
    is_numeric = isinstance(getattr(values, "dtype", None), np.dtype) and values.dtype.kind in "biuf"
    if not is_numeric:
        listed = bounded(name, values, _native.GRID_POINTS) if is_list(values) else [values]
        return np.array([real(name, value) for value in listed], dtype=np.float64)

    array = np.atleast_1d(values)
    if array.ndim != 1:
        raise ValueError(f"{name} has {array.ndim} dimensions; give a flat list of values")
    if np.ma.is_masked(values):
        raise ValueError(f"{name} has masked values; leave them out")
    _native.check_memory(32.0 * array.size, f"the values of {name}")
    return np.asarray(array, dtype=np.float64)


def range_text(name: str, values: range) -> str:
    if not values:
        raise ValueError(f"{name} has no values")
    count = (values[-1] - values[0]) // values.step + 1
    return f"{number_text(values[0])}:{number_text(values[-1])}:{number_text(count)}"


def steps_text(name: str, values: Steps | None) -> str | None:
    """Evenly spaced values as START:STOP:COUNT, with :log for geometric steps."""
    if values is None or (isinstance(values, str) and ":" in values):
        return values
    if isinstance(values, range):
        return range_text(name, values)

    given = reals(name, values)
    if given.size == 0 or not np.isfinite(given).all():
        raise ValueError(f"{name} needs at least one value, and finite ones")
    start = float(given[0])
    stop = float(given[-1])
    text = f"{start!r}:{stop!r}:{given.size}"

    # Halving keeps the length of the range finite.
    even = 2 * np.linspace(start / 2, stop / 2, given.size)
    if np.allclose(given, even, rtol=0, atol=_EVEN_SPACING * max(abs(start), abs(stop), math.ulp(0.0))):
        return text
    if min(start, stop) > 0 and np.allclose(given, np.geomspace(start, stop, given.size), rtol=_EVEN_SPACING, atol=0):
        return f"{text}:log"
    raise ValueError(f"{name} is not evenly spaced; use np.linspace, np.geomspace or text such as '0:2:5'")


def state_text(name: str, state: Any) -> str | None:
    """A state as the command writes it: `2,3` for parts, `1;0,1` for rows, or a label."""
    if state is None or isinstance(state, str):
        return optional_word(name, state)
    if not is_list(state):
        return str(whole(name, state))

    def parts_text(parts: Iterable[Any]) -> str:
        return ",".join(str(whole(name, part)) for part in bounded(name, parts, _native.BALLS))

    items = bounded(name, state, _native.BALLS)
    if items and all(is_list(item) for item in items):
        return ";".join(parts_text(row) for row in items)
    return parts_text(items)
