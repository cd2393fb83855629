"""The gap, the eigenvalues and the Jordan verdict over a grid of rates or parameters."""

import json
import os
from collections.abc import Iterable, Mapping
from functools import cached_property
from pathlib import Path
from typing import TYPE_CHECKING, Any, Literal, TypeAlias, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import (
    Number,
    bounded,
    is_instance,
    is_list,
    number_text,
    optional_real,
    optional_whole,
    optional_word,
    path,
    range_text,
    reals,
    shown,
    state_text,
    valid,
    whole,
)
from ._board import Board
from ._display import Column
from ._figure import Style, style_arguments
from ._matrix import Matrix, Subject, board_or_matrix, label_of
from ._model import Model
from ._page import Page
from ._records import Eigenvalue, Record
from ._result import Result

if TYPE_CHECKING:
    import pandas

Values: TypeAlias = Iterable[Number] | Number
"""The values along one axis, or text such as "0:2:5" or "0.01:100:41:log"."""

_QUANTITIES = _native.quantities()
_FLAGS = ("diagonalizable", "agrees_with_exact")


class Sweep(Result):
    """The result of `sweep`. Each array has one dimension for each axis, and NaN where the JSON has null."""

    method: str
    first_point: int
    count: int
    shape: tuple[int, ...]
    varied: dict[str, NDArray[Any]]
    """The value of each varied name at each point."""
    gap: NDArray[np.float64] | None = None
    """For a generator, as is `relaxation_time`."""
    normalized_gap: NDArray[np.float64] | None = None
    relaxation_time: NDArray[np.float64] | None = None
    second_modulus: NDArray[np.float64] | None = None
    """For a transition matrix, as are `absolute_gap`, `timescale` and `period`."""
    absolute_gap: NDArray[np.float64] | None = None
    timescale: NDArray[np.float64] | None = None
    period: NDArray[np.float64] | None = None
    front_speed: NDArray[np.float64] | None = None
    mixing_time: NDArray[np.float64] | None = None
    decay_rate: NDArray[np.float64] | None = None
    gap_error: NDArray[np.float64] | None = None
    condition: NDArray[np.float64] | None = None
    failure_bound: NDArray[np.float64] | None = None
    diagonalizable: NDArray[Any] | None = None
    """Booleans. If some point is undecided, objects, with `None` there."""
    exceptional_points: list[Record] | None = None
    """With the verdict along one axis: the `points` of `exceptional` within its range, where they take seconds."""
    agrees_with_exact: NDArray[Any] | None = None
    eigenvalues: NDArray[np.complex128] | None = None
    """With a last dimension for the eigenvalues of a point, which NaN fills up."""
    multiplicities: NDArray[np.int64] | None = None
    """One for each of `eigenvalues`. Where zero rates merge some, the first has their sum and the others 0."""

    _names: list[str]
    _quantities: list[str]
    _varied: NDArray[np.float64]
    _SHOWN = ("method", "shape")

    def __init__(self, reply: "_native.Reply", subject: Board | Matrix | Model) -> None:
        super().__init__(reply)
        self._heading = f"Sweep of {subject!r}"
        self.shape = tuple(self.shape)

        inputs = self._varied.reshape(*self.shape, len(self._names))
        self.varied = {name: inputs[..., column] for column, name in enumerate(self._names)}
        if isinstance(subject, Board | Model) and "n" in self.varied:
            self.varied["n"] = self.varied["n"].astype(np.int64)

        for name in self._quantities:
            values = self[name].reshape(self.shape)
            setattr(self, name, _flags(values) if name in _FLAGS else values)
        if self.eigenvalues is not None and self.multiplicities is not None:
            self.eigenvalues = self.eigenvalues.view(np.complex128).reshape(*self.shape, -1)
            self.multiplicities = self.multiplicities.view(np.int64).reshape(*self.shape, -1)

    @cached_property
    def points(self) -> list[Record]:
        """One record for each point, as in the JSON. The arrays are much cheaper."""
        columns = {name: np.asarray(cells).tolist() for name, cells in self._shown_columns().items()}
        points = [
            Record({name: None if value != value else value for name, value in zip(columns, row, strict=True)})
            for row in zip(*columns.values(), strict=True)
        ]
        for point, values, multiplicities in zip(points, *self._eigenvalue_rows(), strict=False):
            pairs = zip(values.tolist(), multiplicities.tolist(), strict=True)
            point["eigenvalues"] = [Eigenvalue(re=z.real, im=z.imag, multiplicity=m) for z, m in pairs if m > 0]
        for number, key, text in json.loads(self._deferred["remarks"]):
            points[number][key] = text
        return points

    def page(self, **style: Unpack[Style]) -> Page:
        """The page on which a slider moves the eigenvalues. The sweep must have them, along one axis."""
        if self._drawing is None:
            raise ValueError("this result has no page; a copied or pickled one loses it")
        return Page(self._drawing.page(style_arguments(style)))

    def _eigenvalue_rows(self) -> tuple[NDArray[np.complex128], NDArray[np.int64]]:
        if self.eigenvalues is None or self.multiplicities is None:
            return np.empty((0, 0), np.complex128), np.empty((0, 0), np.int64)
        return self.eigenvalues.reshape(self.count, -1), self.multiplicities.reshape(self.count, -1)

    def _shown_columns(self) -> dict[str, Column]:
        arrays = self.varied | {name: self[name] for name in self._quantities}
        return {name: values.reshape(-1) for name, values in arrays.items()}

    def _columns(self) -> dict[str, Column]:
        columns = self._shown_columns()
        values, multiplicities = self._eigenvalue_rows()
        for k in range(values.shape[1]):
            columns[f"eigenvalue_{k}"] = values[:, k]
            columns[f"multiplicity_{k}"] = multiplicities[:, k]
        return columns


def _flags(values: NDArray[np.float64]) -> NDArray[Any]:
    flags: NDArray[Any] = values == 1
    is_undecided = np.isnan(values)
    if is_undecided.any():
        flags = flags.astype(object)
        flags[is_undecided] = None
    return flags


def sweep(
    subject: Subject | Model,
    vary: Mapping[Any, Values] | None = None,
    /,
    *,
    points: "Mapping[Any, Values] | pandas.DataFrame | str | os.PathLike[str] | None" = None,
    method: Literal["deflation", "dense", "krylov", "modular", "formula"] | None = None,
    eigenvalues: bool = False,
    track: bool = False,
    diagonalizable: bool = False,
    front_speed: bool = False,
    mixing_time: bool = False,
    worst_start: bool = False,
    count: int | None = None,
    tolerance: float | None = None,
    seed: int = 0,
    **axes: Values,
) -> Sweep:
    """The gap at every point of a grid.

    Args:
        subject: A board, a matrix with parameters, or a model with `n` among the axes.
        vary: Axes by name or by SymPy symbol, for names that cannot be keywords here.
        points: A frame, a dictionary of columns or a file with one point in each row. They make the first axis.
        method: By default each point gets the answers of `spectrum` and `jordan`.
        eigenvalues: Whether to give the eigenvalues at each point.
        track: Whether each place among those holds one branch along the last axis, through crossings.
        diagonalizable: Whether to give the verdict at each point.
        front_speed: For a model, whether to give the mean rate at which new bins open.
        mixing_time: Whether to give the mixing time. With it, `start` and `epsilon` are as in `mixing`, and no axes.
        worst_start: Whether to take it from the worst start.
        count: How many eigenvalues the Krylov method finds.
        tolerance: The staircase's. Off the board, it asks for the verdict of that method.
        seed: The seed of all random choices.
        axes: The values of a rate (`x0`, `x1`, …), `n`, the family's `q`, `s` or `p`, or a matrix's parameter.
            They replace the subject's own. A single number only sets a rate or a parameter, as `set` does.
            `decay_rate=True` is no axis, and asks for the decay rate of an absorbed or killed chain.

    >>> sweep(Board(n=12), x0=[1, 2, 3], x1=[1, 2]).gap.shape
    (3, 2)
    """
    if not isinstance(vary, Mapping | None):
        raise ValueError(f"{shown(vary)} names no axis; write x0=[1, 2] or {{'x0': [1, 2]}}")
    # With any value but True or False, the name of a quantity is that of a parameter.
    flags = {name: bool(axes.pop(name)) for name in _QUANTITIES if isinstance(axes.get(name), bool)}
    flags |= {"front_speed": bool(front_speed), "mixing_time": bool(mixing_time)}
    start: Any = axes.pop("start", None) if mixing_time else None
    epsilon: Any = axes.pop("epsilon", None) if mixing_time else None
    named = [(valid(str(name)), values) for name, values in [*(vary or {}).items(), *axes.items()]]
    fixed: dict[str, Any] = {name: value for name, value in named if not is_list(value) and not _is_range(value)}
    moving = [(name, values) for name, values in named if is_list(values) or _is_range(values)]
    listed = None if points is None else _listed_points(points)

    varied = [name for name, _ in moving] + (listed[0] if isinstance(listed, tuple) else [])
    if isinstance(subject, Model) and "n" not in varied:
        subject = subject(fixed.pop("n", None))
    given = subject if isinstance(subject, Model) else board_or_matrix(subject)
    given = given.set(**fixed) if fixed else given

    ranges = [_axis(name, values) for name, values in moving]
    arguments: dict[str, object] = {
        "points": listed,
        "axes": ranges,
        "method": optional_word("method", method),
        "eigenvalues": bool(eigenvalues),
        "track": bool(track),
        "diagonalizable": bool(diagonalizable),
        "quantities": [name for name, is_asked in flags.items() if is_asked],
        "start": state_text("start", start) if isinstance(given, Model) else label_of(given, "start", start),
        "worst_start": bool(worst_start),
        "epsilon": optional_real("epsilon", epsilon),
        "count": optional_whole("count", count),
        "tolerance": optional_real("tolerance", tolerance),
        "seed": whole("seed", seed),
    }
    swept = given._family([listed, *ranges], varied) if isinstance(given, Model) else given._subject(varied)
    return Sweep(_native.sweep(swept, arguments), given)


def _is_range(values: object) -> bool:
    return isinstance(values, str) and ":" in values


_Listing: TypeAlias = tuple[list[str], bytes | list[str]]


def _axis(name: str, values: Any) -> str | _Listing:
    if _is_range(values):
        return valid(f"{name}={values}")
    if isinstance(values, range):
        return f"{name}={range_text(name, values)}"
    return _listing([(name, values)])


def one_axis(vary: Mapping[Any, Values]) -> tuple[str, str | _Listing]:
    """The one name that is varied, and its axis in the library's form."""
    if not isinstance(vary, Mapping) or len(vary) != 1:
        raise ValueError(f"vary = {shown(vary)} is not one name with its values; write it like {{'n': [8, 12]}}")
    [(name, values)] = vary.items()
    return valid(str(name)), _axis(valid(str(name)), values)


def _listed_points(points: Any) -> Path | _Listing:
    if isinstance(points, str | os.PathLike):
        return path(points)
    if not isinstance(points, Mapping) and not is_instance(points, "pandas", "DataFrame"):
        raise ValueError(f"points = {shown(points)} has no names; give a frame, a dictionary of columns or a path")
    return _listing([(valid(str(name)), values) for name, values in points.items()])


def _listing(named: list[tuple[str, Any]]) -> _Listing:
    """The names, and their values point after point: floats as bytes, and other numbers as exact texts."""
    names = [name for name, _ in named]
    are_floats = all(getattr(getattr(values, "dtype", None), "kind", None) == "f" for _, values in named)
    columns = [reals(name, values) if are_floats else _texts(name, values) for name, values in named]
    if len(set(map(len, columns))) != 1:
        raise ValueError("points needs at least one column, and the same number of values in each")
    if are_floats:
        return names, np.column_stack(columns).tobytes()
    return names, [str(text) for point in zip(*columns, strict=True) for text in point]


def _texts(name: str, values: Any) -> list[str]:
    listed = bounded(name, values, _native.GRID_POINTS) if is_list(values) else [values]
    return [number_text(value) for value in listed]
