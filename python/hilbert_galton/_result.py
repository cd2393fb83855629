"""What all results share: the JSON's keys as attributes, a table, a figure and warnings."""

import json
import keyword
from collections.abc import Mapping, Sequence
from types import MappingProxyType
from typing import TYPE_CHECKING, Any, ClassVar, Self, Unpack

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._display import Column, Display
from ._errors import warn
from ._figure import Figure, Style
from ._records import Record, Remark, decode

if TYPE_CHECKING:
    import pandas


class Result:
    """An answer. The keys of the command's JSON are its attributes, and `result["key"]` reads them too.

    A key that the JSON leaves out where it does not apply is `None`.
    """

    inputs: Record
    """What was analyzed."""
    warnings: list[Remark]
    """Reasons why the result may mislead. Each was also issued as a `ResultWarning`."""
    notes: list[Remark]
    """What else is worth knowing, such as close calls in reading a file."""

    # A table of numbers that the library has laid out, row after row.
    _table: NDArray[np.float64]
    # The states of a rule, by the labels that the library knows them by.
    _given_states: Mapping[str, Any] = MappingProxyType({})
    # The single values that it shows, where it has them.
    _SHOWN: ClassVar[tuple[str, ...]] = ()

    def __init__(self, reply: "_native.Reply") -> None:
        self._heading = reply["heading"]
        self._deferred = reply["deferred"]
        self._drawing = reply["drawing"]

        self.warnings = []
        self.notes = []
        for key, value in decode(reply["json"]).items():
            vars(self)[_attribute(key)] = value
        for key, buffer in reply["arrays"].items():
            vars(self)[key] = np.asarray(buffer)

        for warning in self.warnings:
            warn(warning.kind, warning.message)

    def _with_states(self, states: dict[str, Any]) -> Self:
        """Has the result name the `states` of a rule as they were given."""
        if states:
            self._given_states = states
            for key in vars(self).keys() & {"from_", "worst_start", "targets", "states"}:
                vars(self)[key] = self._as_given(vars(self)[key])
        return self

    def _as_given(self, value: Any) -> Any:
        """A label as its state, and the same within a list or for the `state` of a record."""
        if isinstance(value, list):
            return [self._as_given(item) for item in value]
        if isinstance(value, Record) and "state" in value:
            return Record(value, state=self._as_given(value.state))
        return self._given_states.get(value, value) if isinstance(value, str) else value

    def __getitem__(self, key: str) -> Any:
        try:
            return getattr(self, _attribute(key))
        except AttributeError:
            raise KeyError(key) from None

    # Without this, `__getitem__` would make it pass for a sequence.
    __iter__ = None

    def __getstate__(self) -> dict[str, Any]:
        return vars(self) | {"_drawing": None}

    def figure(self, **style: Unpack[Style]) -> Figure:
        """The figure that `--plot` draws, with the keywords of `Figure.styled`. A copied or pickled result has none."""
        if self._drawing is None:
            raise ValueError("this result has no figure; a copied or pickled one loses it")
        return Figure(self._drawing.draw()).styled(**style)

    def plot(self, ax: Any = None, *, panel: int | None = None, **style: Unpack[Style]) -> Any:
        """Draws its figure with matplotlib, as `Figure.plot` does, and returns the axes."""
        return self.figure(**style).plot(ax, panel=panel)

    def to_pandas(self) -> "pandas.DataFrame":
        """Its whole table as a frame."""
        import pandas

        columns = self._columns().items()
        return pandas.DataFrame(
            {name: cells if isinstance(cells, np.ndarray) else list(cells) for name, cells in columns}
        )

    def _columns(self) -> dict[str, Column]:
        if "columns" in self._deferred:
            names = json.loads(self._deferred["columns"])
            return {name: self._table[index :: len(names)] for index, name in enumerate(names)}
        return {name: [value] for name, value in self._values().items()}

    def _values(self) -> dict[str, Any]:
        return {name: self[name] for name in self._SHOWN if getattr(self, _attribute(name), None) is not None}

    def _shown_columns(self) -> dict[str, Column]:
        return self._columns()

    def _display(self) -> Display:
        remarks = [f"warning: {warning}" for warning in self.warnings] + [f"note: {note}" for note in self.notes]
        return Display(self._heading, self._values(), self._shown_columns(), remarks)

    def __repr__(self) -> str:
        return self._display().text()

    def _repr_html_(self) -> str:
        return self._display().html()


def _attribute(key: str) -> str:
    return f"{key}_" if keyword.iskeyword(key) else key


def columns_of(records: Sequence[Record]) -> dict[str, Column]:
    """One column for each key that some record has."""
    keys = dict.fromkeys(key for record in records for key in record)
    return {key: [record.get(key) for record in records] for key in keys}
