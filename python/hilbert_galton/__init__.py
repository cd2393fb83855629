"""Exact spectra, Jordan forms and laws: of the Hilbert-Galton board, of a chain of your own, or of any matrix.

>>> import hilbert_galton as hg
>>> hg.spectrum(hg.Board(n=12, rates="harmonic")).gap
1.5
>>> hg.jordan([[3, 1], [-1, 1]]).diagonalizable
False

Each function answers as the `hgb` command of the same name does, and its result has the keys of that command's JSON
as attributes. Bad input raises `ValueError`, and a result that may mislead issues a `ResultWarning`.
"""

from ._board import Board, Compositions
from ._errors import ComputationError, LimitError, NotApplicableError, ResultWarning
from ._exceptional import Exceptional, exceptional
from ._figure import Figure
from ._hitting import Hitting, hitting
from ._law_formulas import SymbolicLaw
from ._matrix import Matrix
from ._model import Model
from ._native import VERSION as __version__
from ._page import Page
from ._probability import (
    Coupling,
    Mixing,
    MixingCurves,
    Moves,
    Samples,
    Simulation,
    Stationary,
    couple,
    mixing,
    moves,
    sample,
    simulate,
    stationary,
)
from ._records import Eigenvalue, Record, Remark
from ._report import Report, Verification, report, verify
from ._result import Result
from ._spectral import (
    Blocks,
    CharacteristicPolynomial,
    Jordan,
    Pseudospectrum,
    Spectrum,
    SymbolicJordan,
    SymbolicSpectrum,
    blocks,
    jordan,
    pseudospectrum,
    spectrum,
)
from ._sweep import Sweep, sweep

__all__ = [
    "Blocks",
    "Board",
    "CharacteristicPolynomial",
    "Compositions",
    "ComputationError",
    "Coupling",
    "Eigenvalue",
    "Exceptional",
    "Figure",
    "Hitting",
    "Jordan",
    "LimitError",
    "Matrix",
    "Mixing",
    "MixingCurves",
    "Model",
    "Moves",
    "NotApplicableError",
    "Page",
    "Pseudospectrum",
    "Record",
    "Remark",
    "Report",
    "Result",
    "ResultWarning",
    "Samples",
    "Simulation",
    "Spectrum",
    "Stationary",
    "Sweep",
    "SymbolicJordan",
    "SymbolicLaw",
    "SymbolicSpectrum",
    "Verification",
    "__version__",
    "blocks",
    "couple",
    "exceptional",
    "hitting",
    "jordan",
    "mixing",
    "moves",
    "pseudospectrum",
    "report",
    "sample",
    "simulate",
    "spectrum",
    "stationary",
    "sweep",
    "verify",
]
