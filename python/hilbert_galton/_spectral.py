"""Questions about eigenvalues: the spectrum, the Jordan form, the f/g blocks and the pseudospectrum."""

import json
from fractions import Fraction
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Steps, optional_real, optional_whole, optional_word, steps_text, whole
from ._display import Column, cell_text
from ._matrix import Subject, native
from ._records import Eigenvalue, Record, fraction
from ._result import Result, columns_of


class _Eigenvalues(Result):
    method: str
    eigenvalues: list[Eigenvalue]
    """From the largest real part down. `values` and `multiplicities` have them as arrays."""
    roots: list[Record] | None = None
    """Where the modular method has only the minimal polynomial: each distinct eigenvalue, with its `largest_block`."""
    evidence: Record | None = None
    """How far to trust a result that is not plainly exact."""
    passed_over: list[Record] | None = None
    """The methods that were tried first, each with the `reason` why it did not apply."""

    @property
    def values(self) -> NDArray[np.complex128]:
        """The value of each of `eigenvalues`."""
        return np.array([complex(eigenvalue) for eigenvalue in self.eigenvalues], dtype=np.complex128)

    @property
    def multiplicities(self) -> NDArray[np.int64]:
        """The algebraic multiplicity of each of `eigenvalues`."""
        return np.array([eigenvalue.multiplicity for eigenvalue in self.eigenvalues], dtype=np.int64)

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.roots or self.eigenvalues)


class Spectrum(_Eigenvalues):
    """The result of `spectrum`."""

    gap: float | None
    """For a generator, minus the real part of the second eigenvalue."""
    normalized_gap: float | None
    """For a model, the gap over the sum of the rates."""
    relaxation_time: float | None
    chain: Literal["generator", "transition"] | None = None
    second_modulus: float | None = None
    """For a transition matrix, as are `absolute_gap`, `timescale` and `period`."""
    absolute_gap: float | None = None
    timescale: float | None = None
    period: int | None = None
    complete: bool = True
    """Whether `eigenvalues` lists them all. Under the Krylov method it does not."""
    compared: Record | None = None
    """With `compare`, the same keys for the other model."""
    rings: list[Record] | None = None
    """For the dense solver on the board, how far its eigenvalues are from the exact ones."""
    decay_rate: float | None = None
    """For a chain that is killed or has transient states, the rate at which the chance of not being absorbed falls."""
    decay_rate_error: float | None = None
    gap_gradient: Record | None = None
    """If asked for, the gap's derivative by name. Where one or all are `None`, `gradient_reason` says why."""
    gradient_method: str | None = None
    gradient_error: float | None = None
    gradient_reason: str | None = None
    modes: list[Record] | None = None
    """The slowest modes, if asked for, each with `re`, `im`, `residual`, and for a chain its `timescale`."""
    right: NDArray[np.complex128] | None = None
    """Their right vectors, as columns."""
    left: NDArray[np.complex128] | None = None
    """Their left vectors, as columns: `left.T @ A` is `left.T` times the eigenvalues."""
    labels: list[str] | None = None
    """The state of each row of those."""

    _modes: NDArray[np.float64]

    _SHOWN = (
        *("method", "chain", "gap", "normalized_gap", "relaxation_time"),
        *("second_modulus", "absolute_gap", "timescale", "period", "decay_rate"),
    )

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        if self.modes is not None:
            vectors = self._modes.view(np.complex128).reshape(len(self.modes), 2, -1)
            self.right, self.left = vectors[:, 0].T, vectors[:, 1].T
            self.labels = json.loads(self._deferred["labels"])

    def _values(self) -> dict[str, Any]:
        values = super()._values()
        for name, slope in (self.gap_gradient or {}).items():
            values[f"gap_gradient.{name}"] = slope
        for index, mode in enumerate(self.modes or []):
            values[f"modes[{index}]"] = ", ".join(f"{key} {cell_text(value)}" for key, value in mode.items())
        return values


class SymbolicSpectrum(Result):
    """The result of `spectrum` with `symbolic=True`."""

    method: str
    evidence: Record
    parameters: list[str]
    eigenvalues: list[Record]
    """Each has its `expression`, `multiplicity` and `coefficients`: the constant, then one for each parameter."""
    other_degree: int
    """How many eigenvalues are not linear in the parameters."""
    other_factor: str | None = None
    """Where it is short, the polynomial in `variable` whose roots they are."""
    variable: str

    _SHOWN = ("method", "parameters", "other_degree", "other_factor")

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.eigenvalues)


class CharacteristicPolynomial(Result):
    """The result of `spectrum` with `polynomial=True`."""

    method: str
    evidence: Record
    parameters: list[str]
    variable: str
    characteristic_polynomial: str
    """A product that `sympy.sympify` reads."""
    factors: list[Record]
    """Each has its `expression`, `degree` and `multiplicity`. The linear ones come first."""

    _SHOWN = ("method", "parameters", "variable")

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.factors)


SpectrumMethod: TypeAlias = Literal["deflation", "dense", "krylov", "modular", "formula"]


@overload
def spectrum(
    subject: Subject,
    method: SpectrumMethod | None = None,
    *,
    count: int | None = None,
    modes: int | None = None,
    compare: str | None = None,
    gradient: bool = False,
    symbolic: Literal[False] = False,
    polynomial: Literal[False] = False,
    seed: int = 0,
) -> Spectrum: ...
@overload
def spectrum(
    subject: Subject, *, symbolic: Literal[True], polynomial: Literal[False] = False, seed: int = 0
) -> SymbolicSpectrum: ...
@overload
def spectrum(
    subject: Subject, *, symbolic: bool = False, polynomial: Literal[True], seed: int = 0
) -> CharacteristicPolynomial: ...
def spectrum(
    subject: Subject,
    method: SpectrumMethod | None = None,
    *,
    count: int | None = None,
    modes: int | None = None,
    compare: str | None = None,
    gradient: bool = False,
    symbolic: bool = False,
    polynomial: bool = False,
    seed: int = 0,
) -> Spectrum | SymbolicSpectrum | CharacteristicPolynomial:
    """The eigenvalues with their multiplicities, and the gap.

    Args:
        subject: A board or a matrix.
        method: By default the first of "deflation", "dense" and "krylov" that applies, or "modular" where that
            one is in doubt and the entries are exact.
        count: How many eigenvalues the Krylov method finds.
        modes: How many of the slowest modes to give, with their vectors.
        compare: Another model, such as "infinite-bin", whose spectrum at the same rates is given too.
        gradient: Whether to give the derivative of the gap in each rate or parameter.
        symbolic: Whether to find, as formulas, the eigenvalues that are linear in the parameters or the rates.
        polynomial: Whether to find the characteristic polynomial, exactly. With `symbolic`, it is in the parameters.
        seed: The seed of all random choices.

    >>> spectrum(Board(n=12, rates="harmonic")).gap
    1.5
    """
    if not symbolic and not polynomial:
        arguments = optional_word("method", method), optional_whole("count", count), optional_whole("modes", modes)
        extras = optional_word("compare", compare), bool(gradient)
        return Spectrum(_native.spectrum(native(subject), *arguments, *extras, whole("seed", seed)))
    if gradient or modes is not None or compare is not None:
        raise ValueError("symbolic=True and polynomial=True give only formulas; leave modes, compare and gradient out")
    if method is not None or count is not None:
        raise ValueError("symbolic=True and polynomial=True have their own method; leave method and count out")
    if polynomial:
        reply = _native.characteristic_polynomial(native(subject), bool(symbolic), whole("seed", seed))
        return CharacteristicPolynomial(reply)
    return SymbolicSpectrum(_native.symbolic_spectrum(native(subject), whole("seed", seed)))


class Jordan(_Eigenvalues):
    """The result of `jordan`. Each of `eigenvalues` has its `blocks`."""

    diagonalizable: bool | None
    """`None` where floating point cannot decide."""
    verdict: str
    complete: bool
    """Whether `eigenvalues` lists them all."""
    largest_block: int | None
    distinct_eigenvalues: int | None
    minimal_polynomial: str | None
    minimal_polynomial_degree: int | None
    seed: int
    agrees_with_exact: bool | None = None
    """Whether an exact method confirms the staircase, where that was cheap to find."""
    dense_evidence: Record | None = None
    witness: Record | None = None
    """A short exact v, its `vector`, with (M − λ)²v = 0 and an `image` (M − λ)v that is not 0."""
    chain: Record | None = None
    """One longest chain. The rows of its `vectors` run from the eigenvector on."""
    vectors: Record | None = None
    """The `count` and the `residual` of the columns of `basis()`, the `labels` of its rows, and the `condition`
    of a complete one."""

    _basis: NDArray[np.float64]
    _chain: NDArray[np.float64]
    _SHOWN = ("verdict", "method", "largest_block", "minimal_polynomial")

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        if self.chain is not None:
            self.chain["vectors"] = self._chain.reshape(self.chain.length, -1)
        if self.vectors is not None:
            self.vectors["labels"] = json.loads(self._deferred["labels"])

    def _shape_of_basis(self) -> tuple[int, int]:
        if self.vectors is None:
            raise ValueError("the basis was not computed; ask for it with jordan(..., vectors=True)")
        return len(self.vectors.labels), self.vectors.count

    def _in_basis(self, exact: bool) -> list[Eigenvalue]:
        """The eigenvalues whose chains the basis has."""
        order, count = self._shape_of_basis()
        included = [eigenvalue for eigenvalue in self.eigenvalues if eigenvalue.exact is not None or count == order]
        if exact and any(eigenvalue.exact is None for eigenvalue in included):
            raise ValueError("the vectors of irrational eigenvalues are no fractions; leave exact or complete out")
        return included

    def basis(self, exact: bool = False) -> NDArray[Any]:
        """P with M P = P J, as floats or `Fraction`s. It has the chains of the rational eigenvalues, and after
        `complete=True` those of the others too, which may be complex.

        They come in the order of `eigenvalues`, longest first, each from its eigenvector on.
        """
        shape = self._shape_of_basis()
        is_complex = any(eigenvalue.im for eigenvalue in self._in_basis(exact))
        if not exact:
            entries: NDArray[Any] = self._basis.view(np.complex128) if is_complex else self._basis
            return entries.reshape(shape, order="F")

        basis = np.full(shape, Fraction(0), dtype=object)
        for column, nonzeros in enumerate(json.loads(self._deferred["basis"])):
            for row, text in nonzeros:
                basis[row, column] = fraction(text)
        return basis

    def form(self, exact: bool = False) -> NDArray[Any]:
        """The Jordan matrix J that belongs to `basis()`, with entries of the same kind."""
        _, count = self._shape_of_basis()
        eigenvalues = self._in_basis(exact)
        dtype = object if exact else complex if any(eigenvalue.im for eigenvalue in eigenvalues) else float
        form: NDArray[Any] = np.full((count, count), Fraction(0), dtype=dtype)

        start = 0
        for eigenvalue in eigenvalues:
            value = eigenvalue.exact if exact else complex(eigenvalue) if eigenvalue.im else eigenvalue.re
            for size in (blocks.size for blocks in eigenvalue.blocks or [] for _ in range(blocks.count)):
                chain = np.arange(start, start + size)
                form[chain, chain] = value
                form[chain[:-1], chain[1:]] = Fraction(1)
                start += size
        return form

    def _shown_columns(self) -> dict[str, Column]:
        return {"blocks (size:count)" if name == "blocks" else name: cells for name, cells in self._columns().items()}


class SymbolicJordan(Result):
    """The result of `jordan` with `symbolic=True`. It holds for parameters in general position."""

    method: str
    evidence: Record
    parameters: list[str]
    diagonalizable: bool
    verdict: str
    largest_block: int
    distinct_eigenvalues: int
    minimal_polynomial_degree: int
    eigenvalues: list[Record]
    """The linear ones, as in a `SymbolicSpectrum`, each with its `blocks`."""
    other_degree: int
    other_eigenvalues: list[Record]
    """The `count` of other eigenvalues that have the same `blocks`."""

    _SHOWN = ("verdict", "method", "parameters", "other_degree")

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.eigenvalues)


JordanMethod: TypeAlias = Literal["sparse", "modular", "staircase", "formula"]


@overload
def jordan(
    subject: Subject,
    method: JordanMethod | None = None,
    *,
    vectors: bool = False,
    complete: bool = False,
    chain: int | None = None,
    witness: bool = False,
    tolerance: float | None = None,
    symbolic: Literal[False] = False,
    seed: int = 0,
) -> Jordan: ...
@overload
def jordan(subject: Subject, *, symbolic: Literal[True], seed: int = 0) -> SymbolicJordan: ...
def jordan(
    subject: Subject,
    method: JordanMethod | None = None,
    *,
    vectors: bool = False,
    complete: bool = False,
    chain: int | None = None,
    witness: bool = False,
    tolerance: float | None = None,
    symbolic: bool = False,
    seed: int = 0,
) -> Jordan | SymbolicJordan:
    """The Jordan blocks of every eigenvalue, and whether the matrix is diagonalizable.

    Args:
        subject: A board or a matrix.
        method: By default "sparse" for the board, "modular" for exact entries, and "staircase" for rounded ones.
        vectors: Whether to find a Jordan basis too.
        complete: Whether that has the irrational and complex eigenvalues too, in floating point.
        chain: On the board, the j of an eigenvalue −y_j, for one longest chain.
        witness: On the board, whether to give a short proof that M_n is not diagonalizable.
        tolerance: For the staircase, singular values up to this times the norm count as zero. By default 1e-12.
        symbolic: Whether to find the blocks for parameters or rates in general position.
        seed: The seed of all random choices.

    >>> jordan([[3, 1], [-1, 1]]).diagonalizable
    False
    """
    if symbolic:
        if vectors or complete or witness or (method, chain, tolerance) != (None, None, None):
            raise ValueError("symbolic=True has its own method, and no vectors; give only a seed with it")
        return SymbolicJordan(_native.symbolic_jordan(native(subject), whole("seed", seed)))

    arguments = {
        "method": optional_word("method", method),
        "vectors": bool(vectors),
        "complete": bool(complete),
        "chain": optional_whole("chain", chain),
        "witness": bool(witness),
        "tolerance": optional_real("tolerance", tolerance),
        "seed": whole("seed", seed),
    }
    return Jordan(_native.jordan(native(subject), arguments))


class Blocks(Result):
    """The result of `blocks`. Its figure shows the nonzero entries before and after the change of basis."""

    method: str
    order: int
    nonzeros: int
    block_triangular: bool
    a1_diagonal: bool
    a3_norm: float
    a1_off_diagonal_norm: float
    a4_error: float | None
    tolerance: float
    labels: list[str] | None = None
    rows: list[list[Any]] | None = None
    """The matrix in the f/g basis, up to order 16. `matrix(basis="fg")` has it at any order."""

    _SHOWN = ("method", "block_triangular", "a1_diagonal", "a3_norm", "a1_off_diagonal_norm", "a4_error", "tolerance")

    def _shown_columns(self) -> dict[str, Column]:
        return {}


def blocks(subject: Subject, *, symbolic: bool = False) -> Blocks:
    """Changes to the f/g basis, and measures the blocks that should vanish. `symbolic` gives sums of rates."""
    return Blocks(_native.blocks(native(subject), bool(symbolic)))


class Pseudospectrum(Result):
    """The result of `pseudospectrum`."""

    method: str
    seed: int
    re: NDArray[np.float64]
    im: NDArray[np.float64]
    sigma_min: NDArray[np.float64]
    """One row for each of `im`, and one column for each of `re`."""
    relative_accuracy: float
    noise_floor: float
    """Smaller values only say "small"."""

    _SHOWN = ("method", "relative_accuracy", "noise_floor")

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        self.sigma_min = self.sigma_min.reshape(self.im.size, self.re.size)


def pseudospectrum(
    subject: Subject, re: Steps | None = None, im: Steps | None = None, *, seed: int = 0
) -> Pseudospectrum:
    """The smallest singular value of zI − M on a grid.

    Args:
        subject: A board or a matrix.
        re: The real parts, evenly spaced. By default the grid is fitted around the eigenvalues.
        im: The imaginary parts, likewise.
        seed: The seed of the vector from which Lanczos starts.
    """
    arguments = steps_text("re", re), steps_text("im", im), whole("seed", seed)
    return Pseudospectrum(_native.pseudospectrum(native(subject), *arguments))
