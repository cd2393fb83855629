"""A user's matrix, with its labels and its parameters."""

import copy
import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _native
from ._arguments import Number, canonical, optional_word, settings, word
from ._board import Board, sparse_matrix
from ._conversion import Manner, Read, has_labels, read

if TYPE_CHECKING:
    import scipy.sparse


class _Shaped(Protocol):
    @property
    def shape(self) -> Any: ...


MatrixLike: TypeAlias = _Shaped | Iterable[Iterable[Any]] | str | os.PathLike[str]
"""A list of rows; a matrix of NumPy, SciPy, pandas or SymPy; or the path of a file."""

Direction: TypeAlias = Literal["rows", "columns"]


class Matrix:
    """A real square matrix, whose entries may be formulas in named parameters.

    Every question takes the data themselves too. Make a `Matrix` to read them only once, to name the states, or to
    give the parameters values.

    Args:
        data: A list of rows; a matrix of NumPy, SciPy, pandas or SymPy; a frame of moves with the columns `from`, `to`
            and `rate`, `probability` or `count`; or the path of a file. Integers, fractions and text stay exact.
        labels: The names of the states. For a file: whether its first row and column are labels.
        normalize: Whether the entries are counts or percent. Each row is then divided by its sum.
        by: With `"columns"`, `normalize` divides each column by its sum instead.
        sheet: The name of a workbook's sheet, if several have numbers.

    >>> Matrix([["-a", "b"], ["a", "-b"]]).set(a="1/3").parameters
    ['b']
    """

    def __init__(
        self,
        data: MatrixLike,
        labels: Iterable[object] | bool | None = None,
        *,
        normalize: bool = False,
        by: Direction | None = None,
        sheet: str | None = None,
    ) -> None:
        manner = Manner(normalize, optional_word("by", by))
        self._take(read(data, labels, optional_word("sheet", sheet), manner))
        if isinstance(data, str | os.PathLike):
            self._files.append(Path(data).absolute())

    def _take(self, contents: Read) -> None:
        self._source, self._order, self._labels = contents
        self._values: dict[str, str] = {}
        self._files: list[Path] = []

    def _subject(self, varied: Iterable[str] = (), by: Direction | None = None) -> _native.Subject:
        """The library's form, without the values of the names that a sweep varies."""
        left_out = set(map(canonical, varied))
        kept = [(name, value) for name, value in self._values.items() if name not in left_out]
        return self._source.stated(kept, None, optional_word("by", by))

    @classmethod
    def parse(
        cls, text: str, labels: bool | None = None, *, normalize: bool = False, by: Direction | None = None
    ) -> "Matrix":
        """The matrix in `text`, which may be anything that the command reads from a text file."""
        manner = Manner(normalize, optional_word("by", by))
        matrix = cls.__new__(cls)
        matrix._take(_native.Subject.from_bytes(word("text", text).encode(), has_labels(labels), None, manner))
        return matrix

    @property
    def order(self) -> int:
        """The number of rows, and of columns."""
        return self._order

    @property
    def labels(self) -> list[str]:
        """The name of each state. Without labels they are "1", "2", …."""
        return list(self._labels or map(str, range(1, self._order + 1)))

    @property
    def parameters(self) -> list[str]:
        """The parameters that have no value yet. `x_0` is `x0` here."""
        return self._subject().parameters()

    def set(self, /, **values: Number) -> "Matrix":
        """The matrix with these values for some of its parameters, in place of any that they had."""
        matrix = copy.copy(self)
        matrix._values = self._values | settings(values)
        matrix._subject().parameters()
        return matrix

    def matrix(self, basis: Literal["states", "fg"] = "states") -> "scipy.sparse.csc_array":
        """The entries, rounded to floats."""
        return sparse_matrix(self._subject(), basis)

    def __repr__(self) -> str:
        values = [f"{name} = {value}" for name, value in self._values.items()]
        return ", ".join([f"<Matrix of order {self._order}", *values, *self.parameters]) + ">"


Subject: TypeAlias = Board | Matrix | MatrixLike
"""What a question is about."""


def board_or_matrix(subject: Subject) -> Board | Matrix:
    return subject if isinstance(subject, Board | Matrix) else Matrix(subject)


def native(subject: Subject, by: Direction | None = None) -> _native.Subject:
    """The library's form of `subject`."""
    given = board_or_matrix(subject)
    if isinstance(given, Matrix):
        return given._subject(by=by)
    if by is not None:
        raise ValueError("by is for a matrix; a board always runs by columns")
    return given._subject()
