"""Lists, arrays, frames and SymPy matrices as the library's matrices.

Arrays of machine numbers go over as the bytes of an `.npy` or `.npz` file, so that they mean what such a file
means to the command. All else goes as one text for each entry, which keeps it exact.
"""

import csv
import io
import os
from collections.abc import Iterable
from dataclasses import dataclass, field
from pathlib import Path
from typing import Any, TypeAlias

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import bounded, formula_text, is_instance, is_list, shown, valid
from ._errors import LimitError

Read: TypeAlias = tuple[_native.Subject, int, list[str] | None]
"""A matrix in the library's form, its order and its labels."""

_HEADERS_OF_MOVES = (["from", "to", "rate"], ["from", "to", "probability"], ["from", "to", "count"])
# About what an entry takes as a Python tuple with its text, and again in the library.
_CELL_BYTES = 300.0


@dataclass
class Manner:
    """What is done with the entries once they are read, and the close calls so far."""

    normalize: bool
    by: str | None
    notes: list[str] = field(default_factory=list)

    def __post_init__(self) -> None:
        if not isinstance(self.normalize, bool):
            raise ValueError(f"normalize is {shown(self.normalize)}; give True or False")
        if self.by is not None and not self.normalize:
            raise ValueError("here, by is for normalize=True; otherwise give it to the question")


def read(data: Any, labels: bool | Iterable[object] | None, sheet: str | None, manner: Manner) -> Read:
    if isinstance(data, str | os.PathLike):
        return _native.Subject.from_file(Path(data), has_labels(labels), sheet, manner)
    if sheet is not None:
        raise ValueError("only a workbook has sheets; give its path, or leave sheet out")
    if isinstance(labels, bool):
        raise ValueError("labels=True and labels=False are for files; list the labels of the states")
    if is_instance(data, "pandas", "DataFrame"):
        return _of_frame(data, labels, manner)
    if is_instance(data, "scipy.sparse", "sparray") or is_instance(data, "scipy.sparse", "spmatrix"):
        return _of_sparse(data, labels, manner)
    if is_instance(data, "sympy", "MatrixBase"):
        cells = ((row, column, entry) for (row, column), entry in sorted(data.todok().items()))
        return _of_cells(_order(data.shape), cells, labels, manner)
    if hasattr(data, "__array__"):
        return _of_array(data, labels, manner)
    if is_list(data):
        return _of_rows(data, labels, manner)
    if callable(data):
        raise ValueError(f"{shown(data)} is not one matrix; give a Model its size, as in model(8)")
    raise ValueError(
        f"{shown(data)} is not a matrix; give a Board, a list of rows, a path, "
        "or a matrix of NumPy, SciPy, pandas or SymPy"
    )


def has_labels(labels: object) -> bool | None:
    if labels is None or isinstance(labels, bool):
        return labels
    raise ValueError("a file brings its own labels; labels=True or False says whether it has any")


def _order(shape: tuple[int, ...]) -> int:
    if len(shape) != 2:
        raise ValueError(f"the array has the shape {shape}; a matrix has two dimensions")
    rows, columns = shape
    if rows != columns:
        raise ValueError(f"the matrix has {rows} rows and {columns} columns; it must be square")
    if rows > _native.FILE_ORDER:
        raise LimitError(f"order {rows} is past the limit of a matrix, order {_native.FILE_ORDER}; use a smaller one")
    return int(rows)


def _label_texts(labels: Iterable[object] | None, order: int) -> list[str] | None:
    if labels is None:
        return None
    texts = [str(label) for label in bounded("labels", labels, order)] if is_list(labels) else []
    if len(texts) != order or len(set(texts)) != order:
        raise ValueError(f"a matrix of order {order} takes {order} labels, no two alike")
    return texts


def _is_machine_number(dtype: np.dtype[Any]) -> bool:
    if dtype.kind == "c":
        raise ValueError("complex entries are not supported; the matrix must be real")
    return dtype.kind in "biuf" and dtype.itemsize <= 8


def _of_array(data: Any, labels: Iterable[object] | None, manner: Manner) -> Read:
    if np.ma.is_masked(data):
        raise ValueError("the array has masked entries; fill them first")
    array: NDArray[Any] = np.asarray(data)
    order = _order(array.shape)
    if order > _native.DENSE_ORDER:
        raise LimitError(f"order {order} is past the limit of a dense matrix, {_native.DENSE_ORDER}; use a sparse one")
    if not _is_machine_number(array.dtype):
        return _of_rows(array, labels, manner)

    _native.check_memory(array.nbytes, "the matrix")
    file = io.BytesIO()
    np.save(file, array)
    return _native.Subject.from_bytes(file.getvalue(), None, _label_texts(labels, order), manner)


def _of_sparse(matrix: Any, labels: Iterable[object] | None, manner: Manner) -> Read:
    import scipy.sparse

    order = _order(matrix.shape)
    if not _is_machine_number(matrix.dtype):
        entries = matrix.tocoo()
        return _of_cells(
            order, zip(entries.row.tolist(), entries.col.tolist(), entries.data, strict=True), labels, manner
        )

    # The compressed formats go as they are: the library checks their indices, and SciPy's conversions do not.
    file = io.BytesIO()
    scipy.sparse.save_npz(file, matrix if matrix.format in ("csc", "csr") else matrix.tocoo(), compressed=False)
    return _native.Subject.from_bytes(file.getvalue(), None, _label_texts(labels, order), manner)


def _of_frame(frame: Any, labels: Iterable[object] | None, manner: Manner) -> Read:
    header = [str(name).strip().lower() for name in frame.columns]
    if header in _HEADERS_OF_MOVES:
        if labels is not None:
            raise ValueError("a list of moves names its own states; leave labels out")
        # In quotes, no state passes for a comment.
        text = frame.to_csv(index=False, quoting=csv.QUOTE_ALL)
        return _native.Subject.from_bytes(text.encode(), None, None, manner)

    _order(frame.shape)
    places, notes = _native.Subject.match_labels(_name_texts(frame.index), _name_texts(frame.columns))
    manner.notes += notes
    if places != sorted(places):
        frame = frame.iloc[:, np.argsort(places)]

    if labels is None:
        labels = next((list(names) for names in (frame.index, frame.columns) if not _is_unnamed(names)), None)
    return _of_array(_entries(frame), labels, manner)


def _name_texts(names: Iterable[object]) -> list[str]:
    """The labels of a frame as its CSV file has them."""
    return [valid(str(name).strip()) for name in names]


def _entries(frame: Any) -> Any:
    """The array of a frame. A common type for mixed columns could round the integers, or widen a float32."""
    if frame.dtypes.nunique() == 1:
        return frame.to_numpy()
    entries = frame.to_numpy(dtype=object)
    floats = [dtype for dtype in frame.dtypes if not (isinstance(dtype, np.dtype) and dtype.kind in "iu")]
    if floats and all(dtype == np.float32 for dtype in floats):
        single = entries.astype(np.float32)
        if (single.astype(object) == entries).all():
            return single
    return entries


def _is_unnamed(index: Any) -> bool:
    """Whether pandas made these labels up."""
    return is_instance(index, "pandas", "RangeIndex") and index.name is None and (index.start, index.step) == (0, 1)


def _of_rows(data: Iterable[Any], labels: Iterable[object] | None, manner: Manner) -> Read:
    given = bounded("a dense matrix", data, _native.DENSE_ORDER)
    order = len(given)
    _native.check_memory(16.0 * order**2, "the matrix")

    rows = []
    for number, row in enumerate(given, 1):
        if not is_list(row):
            raise ValueError(f"row {number} is {shown(row)}, not a list; write a matrix as in [[1, 2], [3, 4]]")
        rows.append(bounded(f"row {number}", row, _native.DENSE_ORDER))
        if len(rows[-1]) != order:
            raise ValueError(f"the matrix has {order} rows, and row {number} has {len(rows[-1])}; it must be square")

    kinds = {type(entry) for row in rows for entry in row}
    if kinds in ({float}, {np.float64}, {np.float32}):
        return _of_array(np.array(rows), labels, manner)

    _native.check_memory(_CELL_BYTES * order**2, "the entries as text")
    cells = ((row, column, entry) for row in range(order) for column, entry in enumerate(rows[row]))
    return _of_cells(order, cells, labels, manner)


def _of_cells(
    order: int, cells: Iterable[tuple[int, int, Any]], labels: Iterable[object] | None, manner: Manner
) -> Read:
    texts = []
    for row, column, entry in cells:
        try:
            text = formula_text(entry)
        except ValueError as error:
            kind = LimitError if isinstance(error, LimitError) else ValueError
            raise kind(f"row {row + 1}, column {column + 1}: {error}") from None
        if text != "0":
            texts.append((row, column, text))
    return _native.Subject.from_cells(order, texts, _label_texts(labels, order), manner)
