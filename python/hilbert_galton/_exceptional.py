"""The values of one parameter at which eigenvalues meet or a Jordan block breaks."""

from typing import Literal

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Number, is_list, number_text, optional_word, shown, valid, whole
from ._display import Column
from ._matrix import Subject, native
from ._records import Record
from ._result import Result, columns_of


class Exceptional(Result):
    """The result of `exceptional`."""

    method: str
    parameter: str
    start: float | None
    """The least value that was considered, if there is one."""
    stop: float | None
    generic: Record
    """`diagonalizable`, `distinct_eigenvalues` and `minimal_polynomial_degree` at all values but the `points`."""
    points: list[Record]
    """Ascending. Each has those three, its `value`, `error` and `kind`, `exact` if it is rational, and the
    `eigenvalues` that meet there."""
    complete: bool
    """Whether those are all. After a search in floating point they may not be."""
    verdict: str
    evidence: Record
    passed_over: list[Record] | None = None

    _SHOWN = ("verdict", "method", "complete")

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        for point in self.points:
            point.setdefault("exact", None)

    @property
    def values(self) -> NDArray[np.float64]:
        """The value of each of `points`."""
        return np.array([point.value for point in self.points], dtype=np.float64)

    def _columns(self) -> dict[str, Column]:
        return {name: cells for name, cells in columns_of(self.points).items() if name != "eigenvalues"}


def exceptional(
    subject: Subject,
    method: Literal["sparse", "modular", "dense"] | None = None,
    *,
    vary: str | None = None,
    seed: int = 0,
    **ranges: tuple[Number, Number] | tuple[Number, Number, int] | str,
) -> Exceptional:
    """Every real value of one parameter at which the Jordan structure changes, and the verdict for all values.

    Args:
        subject: A board, or a matrix with one parameter that has no value.
        method: By default "sparse" for the board, "modular" for polynomial entries, and else "dense", which is a
            search in floating point.
        vary: The name of the parameter, or "NAME=START:STOP". By default it is the one without a value, wherever no
            move is negative.
        seed: The seed of all random choices.
        ranges: The same as a keyword: `x0=(0, 10)`. A third number is the grid of a search.

    >>> exceptional([[0, 1], [-1, "-a"]]).verdict
    'Diagonalizable for all real a but -2 and 2.'
    """
    texts = [] if vary is None else [optional_word("vary", vary)]
    for name, ends in ranges.items():
        if not isinstance(ends, str) and not is_list(ends):
            raise ValueError(f"{name} = {shown(ends)} is no range; give its two ends, as in {name}=(0, 10)")
        texts.append(valid(f"{name}={ends if isinstance(ends, str) else ':'.join(map(number_text, ends))}"))
    if len(texts) > 1:
        raise ValueError("only one parameter can vary; give the others their values")

    arguments = texts[0] if texts else None, optional_word("method", method), whole("seed", seed)
    return Exceptional(_native.exceptional(native(subject), *arguments))
