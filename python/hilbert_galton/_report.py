"""The whole analysis of one subject, and the checks of the paper."""

import html
import os
from pathlib import Path
from typing import Any, Unpack

from . import _native
from ._arguments import shown, whole, word
from ._board import Board
from ._display import Column
from ._figure import Figure, Style
from ._matrix import Direction, Matrix, Subject, board_or_matrix, native
from ._records import Record
from ._result import Result, columns_of


class Report(Result):
    """The result of `report`. A section that does not apply is `None`, with its reason in `left_out`."""

    blocks: Record | None
    spectrum: Record | None
    formulas: Record | None = None
    jordan: Record | None
    closed_forms: Record | None
    gap_curves: Record | None
    floating: Record | None
    stationary: Record | None
    mixing: Record | None
    figures: list[Record]
    """The `name` of each figure, and the `commands` that draw it."""
    left_out: list[Record]

    def __init__(self, report: _native.Report, files: list[Path]) -> None:
        super().__init__(report.reply())
        self._native = report
        self._files = files

    def __getstate__(self) -> dict[str, Any]:
        raise TypeError("a report cannot be pickled or copied; save() it instead")

    def html(self) -> str:
        """One web page with all sections and figures. It needs no network and no script."""
        return self._native.html()

    def save(self, folder: str | os.PathLike[str]) -> None:
        """Writes `report.json`, `report.html`, and each figure as SVG and PNG, as the command does."""
        self._native.save(Path(folder), self._files)

    def figure(self, name: str = "eigenvalues", **style: Unpack[Style]) -> Figure:
        """One of `figures`."""
        figure = self._native.figure(word("name", name))
        if figure is None:
            names = ", ".join(figure.name for figure in self.figures)
            raise ValueError(f"the report has no figure {shown(name)}; it has {names}")
        return Figure(figure).styled(**style)

    def _values(self) -> dict[str, Any]:
        values = {
            "gap": self.spectrum and self.spectrum.gap,
            "second_modulus": self.spectrum and self.spectrum.get("second_modulus"),
            "verdict": self.jordan and self.jordan.verdict,
            "mixing_time": self.mixing and self.mixing.mixing_time,
            "figures": [figure.name for figure in self.figures],
        }
        return {name: value for name, value in values.items() if value is not None}

    def _shown_columns(self) -> dict[str, Column]:
        return {}

    def _repr_html_(self) -> str:
        # The frame keeps the page's styles away from the notebook's.
        style = "width: 100%; height: 40em; border: 0; background: white"
        return f'<iframe title="Report" sandbox style="{style}" srcdoc="{html.escape(self.html())}"></iframe>'


def report(subject: Subject, *, seed: int = 0, by: Direction | None = None) -> Report:
    """Every analysis that applies, with figures. A notebook shows its page.

    Args:
        subject: A board or a matrix.
        seed: The seed of all random choices.
        by: Whether a matrix runs by "rows" or by "columns", where its sums allow both.
    """
    given = board_or_matrix(subject)
    files = given._files if isinstance(given, Matrix) else []
    return Report(_native.Report(native(given, by), whole("seed", seed)), files)


class Verification(Result):
    """The result of `verify`."""

    passed: bool
    """Whether no check failed."""
    checks: list[Record]
    """Each has its `name`, `claim` and `passed`, which is `None` if these rates break its hypotheses."""

    _SHOWN = ("passed",)

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.checks)


def verify(board: Board, *, seed: int = 0) -> Verification:
    """Checks every result of the paper at the board's rates."""
    return Verification(_native.verify(native(board), whole("seed", seed)))
