"""The models: the Hilbert-Galton board and the infinite-bin model."""

import json
from collections.abc import Iterable, Sequence
from fractions import Fraction
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, overload

import numpy as np

from . import _native
from ._arguments import (
    Number,
    Rates,
    canonical,
    optional_whole,
    rates_text,
    settings,
    shown,
    word,
)
from ._records import decode

if TYPE_CHECKING:
    import scipy.sparse
    import sympy

Basis: TypeAlias = Literal["states", "fg", "triangular"]

# A sweep may give these their parameter.
_OPEN_FAMILIES = {"geometric", "power", "binomial"}


class Compositions(Sequence[tuple[int, ...]]):
    """The compositions of n in the order of the rows of M_n. Each is made on request."""

    def __init__(self, n: int) -> None:
        self.n = n

    def __len__(self) -> int:
        return 1 << (self.n - 1)

    @overload
    def __getitem__(self, rank: int) -> tuple[int, ...]: ...
    @overload
    def __getitem__(self, rank: slice) -> list[tuple[int, ...]]: ...
    def __getitem__(self, rank: int | slice) -> tuple[int, ...] | list[tuple[int, ...]]:
        ranks = range(1 << (self.n - 1))
        if isinstance(rank, slice):
            return [self[one] for one in ranks[rank]]
        # In the n bits of a rank, a bin is a 0 and then a 1 for each further ball.
        bins = format(ranks[rank], f"0{self.n}b").split("0")[1:]
        return tuple(1 + len(further_balls) for further_balls in bins)

    def __contains__(self, state: object) -> bool:
        if not isinstance(state, tuple | list):
            return False
        return all(isinstance(part, int | np.integer) and part > 0 for part in state) and sum(state) == self.n

    def index(self, value: Any, start: int = 0, stop: int | None = None) -> int:
        """The rank of a composition, which is its row in M_n."""
        if value in self:
            rank = int("".join("0" + "1" * (part - 1) for part in value), 2)
            if rank in range(1 << (self.n - 1))[start:stop]:
                return rank
        raise ValueError(f"{shown(value)} is not among these compositions of {self.n}")

    def __repr__(self) -> str:
        return f"<the compositions of {self.n}>"


class Board:
    """A chain on the compositions of n balls, with the rates x_0, x_1, … of its moves.

    Args:
        n: The number of balls. By default the length of the listed rates. A sweep may vary it instead.
        rates: A list of exact numbers, the `Path` of a file with one, or a family: "uniform", "harmonic",
            "geometric:q", "power:s" or "binomial:p". A sweep may vary the family's parameter instead.
        model: "hilbert-galton" or "infinite-bin".
        overrides: Single rates, as in `x3=0`.

    >>> Board(rates=[1, Fraction(1, 3), "0.1"]).rates
    [Fraction(1, 1), Fraction(1, 3), Fraction(1, 10)]
    """

    def __init__(
        self,
        n: int | None = None,
        rates: Rates = "uniform",
        model: Literal["hilbert-galton", "infinite-bin"] = "hilbert-galton",
        **overrides: Number,
    ) -> None:
        self._n = optional_whole("n", n)
        self._rates = rates_text(rates)
        self._model = word("model", model)
        self._overrides = settings(overrides)
        self._source = _native.Subject.from_rates(self._model, self._rates)

        self._subject().parameters()
        if self.n is not None and self._rates not in _OPEN_FAMILIES:
            self._subject().inputs()

    def _subject(self, varied: Iterable[str] = ()) -> _native.Subject:
        """The library's form, without the values of the names that a sweep varies."""
        left_out = {canonical(name.lower()) for name in varied}
        kept = [(name, value) for name, value in self._overrides.items() if name.lower() not in left_out]
        return self._source.stated(kept, None if "n" in left_out else self._n, None)

    @property
    def n(self) -> int | None:
        """The number of balls, or `None` if it is left open."""
        return self._source.listed_rates if self._n is None else self._n

    @property
    def model(self) -> str:
        """The name of the chain."""
        return self._model

    @property
    def rates(self) -> list[Fraction]:
        """The rates x_0, x_1, …."""
        return list(decode(self._subject().inputs()).rates)

    @property
    def states(self) -> Compositions:
        """The states as tuples, in the order of the rows and columns of the matrix."""
        return Compositions(decode(self._subject().inputs()).n)

    def set(self, **overrides: Number) -> "Board":
        """The same board with single rates replaced, as in `x3=0`."""
        if overrides.keys() & {"n", "rates", "model"}:
            raise ValueError("only single rates can be set; for another n, family or model, make a new Board")
        return _rebuilt(self._n, self._rates, self._model, self._overrides | settings(overrides))

    def matrix(self, basis: Basis = "states") -> "scipy.sparse.csc_array":
        """The generator M_n, in the buffers in which it was assembled.

        Entry (row, column) is the rate from the column's state to the row's, so columns sum to zero.
        """
        return sparse_matrix(self._subject(), basis)

    def symbolic_matrix(self, basis: Basis = "states") -> "sympy.Matrix":
        """M_n as a SymPy matrix in the symbols `x0`, `x1`, …, for n up to 10."""
        import sympy

        reply = _native.matrix(self._subject(), word("basis", basis), symbolic=True)
        rows = json.loads(reply["deferred"]["symbols"])
        entries = {text: sympy.sympify(text.replace("x_", "x")) for row in rows for text in set(row)}
        return sympy.Matrix([[entries[text] for text in row] for row in rows])

    def __reduce__(self) -> tuple[Any, ...]:
        return _rebuilt, (self._n, self._rates, self._model, self._overrides)

    def __repr__(self) -> str:
        arguments = {"n": self._n, "rates": self._rates, "model": self._model, **self._overrides}
        return "Board(" + ", ".join(f"{name}={value!r}" for name, value in arguments.items()) + ")"


def _rebuilt(n: int | None, rates: str | Path, model: Any, overrides: dict[str, Any]) -> Board:
    return Board(n, rates, model, **overrides)


def sparse_matrix(subject: _native.Subject, basis: Basis) -> "scipy.sparse.csc_array":
    import scipy.sparse

    buffers = _native.matrix(subject, word("basis", basis), symbolic=False)["arrays"]
    data = np.asarray(buffers["data"])
    indices = np.asarray(buffers["indices"]).view(np.int32)
    indptr = np.asarray(buffers["indptr"]).view(np.int32)

    order = indptr.size - 1
    matrix = scipy.sparse.csc_array((data, indices, indptr), shape=(order, order), copy=False)
    matrix.has_canonical_format = True
    return matrix
