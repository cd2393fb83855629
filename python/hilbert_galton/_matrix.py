"""A user's matrix, with its labels and its parameters."""

import os
from collections.abc import Iterable
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, Protocol, TypeAlias

from . import _native
from ._arguments import Number, Rates, canonical, optional_word, path, rates_text, settings, shown, state_text, word
from ._board import Board, sparse_matrix
from ._conversion import Manner, Read, has_labels, read
from ._rule import Rule, Triple, are_moves, rule_of_moves

if TYPE_CHECKING:
    import scipy.sparse


class _Shaped(Protocol):
    @property
    def shape(self) -> Any: ...


MatrixLike: TypeAlias = _Shaped | Iterable[Iterable[Any]] | str | os.PathLike[str]
"""A list of rows or of moves; a matrix of NumPy, SciPy, pandas or SymPy; or the path of a file."""

Direction: TypeAlias = Literal["rows", "columns"]


class Matrix:
    """A real square matrix, whose entries may be formulas in named parameters.

    Every question takes the data themselves too. Make a `Matrix` to read them only once, to name the states, or to
    give the parameters values.

    Args:
        data: A list of rows; a matrix of NumPy, SciPy, pandas or SymPy; a list of tuples `(from, to, rate)`; a frame
            of moves with the columns `from`, `to` and `rate`, `probability` or `count`; or the path of a file.
            Integers, fractions and text stay exact.
        labels: The names of the states. For a file: whether its first row and column are labels.
        normalize: Whether the entries are counts or percent. Each row is then divided by its sum.
        by: With `"columns"`, `normalize` divides each column by its sum instead.
        sheet: The name of a workbook's sheet, if several have numbers.
        rates: The values of the parameters `x0`, `x1`, …, as for a `Board`.

    >>> Matrix([["-a", "b"], ["a", "-b"]]).set(a="1/3").parameters
    ['b']
    """

    _rates: str | Path | None

    def __init__(
        self,
        data: MatrixLike,
        labels: Iterable[object] | bool | None = None,
        *,
        normalize: bool = False,
        by: Direction | None = None,
        sheet: str | None = None,
        rates: Rates | None = None,
    ) -> None:
        manner = Manner(normalize, optional_word("by", by))
        if labels is None and sheet is None and not normalize and are_moves(data):
            self._explore(rule_of_moves(data, probabilities=False))
        else:
            self._take(read(data, labels, optional_word("sheet", sheet), manner))
        if isinstance(data, str | os.PathLike):
            self._files.append(Path(data).absolute())
        if rates is not None:
            self._rates = rates_text(rates)
            self._subject().parameters()

    def _take(self, contents: Read) -> None:
        self._source, self._order, self._labels = contents
        self._values: dict[str, str] = {}
        self._rates = None
        self._files: list[Path] = []
        self._states: list[Any] | None = None

    def _explore(self, rule: Rule) -> None:
        source = _native.explore(rule)
        self._take((source, len(rule.states), rule.labels))
        self._states = rule.states

    @classmethod
    def _of_rule(cls, rule: Rule) -> "Matrix":
        matrix = cls.__new__(cls)
        matrix._explore(rule)
        return matrix

    @classmethod
    def from_moves(cls, moves: Iterable[Triple], *, probabilities: bool = False) -> "Matrix":
        """The chain with these moves `(from, to, rate)`, by columns. Its states are sorted if they compare."""
        return cls._of_rule(rule_of_moves(moves, bool(probabilities)))

    def _subject(self, varied: Iterable[str] = (), by: Direction | None = None) -> _native.Subject:
        """The library's form, without the values of the names that a sweep varies."""
        left_out = set(map(canonical, varied))
        kept = [(name, value) for name, value in self._values.items() if name not in left_out]
        source = self._source if self._rates is None else self._source.with_rates(self._rates)
        return source.stated(kept, None, optional_word("by", by))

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
    def states(self) -> list[Any]:
        """The states of a rule or of a list of moves, as they were given. Any other matrix has its labels."""
        return self.labels if self._states is None else list(self._states)

    @property
    def parameters(self) -> list[str]:
        """The parameters that have no value yet. `x_0` is `x0` here."""
        return self._subject().parameters()

    def set(self, /, **values: Number) -> "Matrix":
        """The matrix with these values for some of its parameters, in place of any that they had."""
        matrix = self.__copy__()
        matrix._values = self._values | settings(values)
        matrix._subject().parameters()
        return matrix

    def matrix(self, basis: Literal["states", "fg"] = "states") -> "scipy.sparse.csc_array":
        """The entries, rounded to floats."""
        return sparse_matrix(self._subject(), basis)

    def save(self, file: str | os.PathLike[str], *, by: Direction | None = None) -> None:
        """Writes a chain as a `.csv` list of moves, which the command reads. The values that are set are put in."""
        if path(file).suffix.lower() != ".csv":
            raise ValueError(f"{shown(os.fspath(file))} does not name a list of moves; end it in .csv")
        self._subject(by=by).save(path(file))

    def __copy__(self) -> "Matrix":
        matrix = type(self).__new__(type(self))
        vars(matrix).update(vars(self))
        return matrix

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_source": self._source.snapshot()}

    def __setstate__(self, state: dict[str, Any]) -> None:
        vars(self).update(state, _source=_native.Subject.from_snapshot(state["_source"]))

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


def label_of(subject: Subject, name: str, state: Any) -> str | None:
    """The library's text for the argument `name`, which is a state of `subject` or its label."""
    if not isinstance(subject, Matrix) or subject._states is None or state is None:
        return state_text(name, state)
    if state in subject._states:
        return subject.labels[subject._states.index(state)]
    if not isinstance(state, str):
        raise ValueError(f"{name} = {shown(state)} is not among the chain's states")
    return word(name, state)


def states_by_label(subject: Subject) -> dict[str, Any]:
    """The states of a rule, so that a result gives them back as they were given."""
    if not isinstance(subject, Matrix) or subject._states is None:
        return {}
    return dict(zip(subject.labels, subject._states, strict=True))
