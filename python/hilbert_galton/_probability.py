"""Questions about the process: its stationary law, mixing, exact draws, paths and coupling."""

import json
from collections.abc import Iterable, Mapping, Sequence
from fractions import Fraction
from functools import cached_property
from typing import Any, Literal, TypeAlias, overload

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import Number, State, Steps, bounded, is_list, optional_real, real, state_text, steps_text, whole, word
from ._board import Board, Compositions
from ._display import Column
from ._law_formulas import SymbolicLaw
from ._matrix import Direction, Subject, board_or_matrix, label_of, native, states_by_label
from ._model import Model
from ._records import Record, decode, fraction
from ._result import Result, columns_of
from ._sweep import Values, one_axis

Process: TypeAlias = Literal["balls", "bins", "arrays"]
"""The paper's chains Y, Z and X. For the last two, n counts bins, and the rates run to x_n."""


class _StatesByRank(Sequence[Record]):
    """A model's whole law, whose records are made on request."""

    def __init__(self, probabilities: NDArray[np.float64]) -> None:
        self.compositions = Compositions(probabilities.size.bit_length())
        self.probabilities = probabilities

    def __len__(self) -> int:
        return self.probabilities.size

    @overload
    def __getitem__(self, rank: int) -> Record: ...
    @overload
    def __getitem__(self, rank: slice) -> list[Record]: ...
    def __getitem__(self, rank: int | slice) -> Record | list[Record]:
        if isinstance(rank, slice):
            return [self[one] for one in range(len(self))[rank]]
        return Record(state=self.compositions[rank], probability=float(self.probabilities[rank]))

    def __repr__(self) -> str:
        return f"<{len(self)} states, each with its probability>"


class Stationary(Result):
    """The result of `stationary`."""

    method: str
    probabilities: NDArray[np.float64]
    """One for each of `states`. With several closed classes, each class sums to 1."""
    complete: bool | None
    residual: float | None = None
    underflow: bool | None = None
    closed_classes: int | None = None
    """For a matrix, as are `chain` and `by`."""
    chain: Literal["generator", "transition"] | None = None
    by: Direction | None = None
    law_error: float | None = None
    """After iteration, an estimate of the law's error in the 1-norm."""
    process: Process | None = None
    """For a model, as are all that follow."""
    front_speed: float | None = None
    """The mean rate at which new bins open."""
    partition_function: Record | None = None
    denominator: str | None = None
    """With `symbolic=True`, the least common denominator of the expressions."""
    expected_balls: NDArray[np.float64] | None = None
    first_bin: NDArray[np.float64] | None = None
    bin_count: NDArray[np.float64] | None = None

    _SHOWN = ("method", "closed_classes", "front_speed", "residual", "law_error")

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        self.complete = json.loads(self._deferred["complete"])

    @cached_property
    def states(self) -> Sequence[Record]:
        """Each `state` with its `probability`; as asked, with `exact` or `expression`; for a matrix, with `class_`."""
        if "states" in self._deferred:
            return list(self._as_given(decode(self._deferred["states"])))
        return _StatesByRank(self.probabilities)

    @property
    def exact(self) -> list[Fraction] | None:
        """The probabilities as fractions, if they were asked for."""
        return [state.exact for state in self.states] if self.states and "exact" in self.states[0] else None

    def _columns(self) -> dict[str, Column]:
        if isinstance(self.states, _StatesByRank):
            return {"state": self.states.compositions, "probability": self.probabilities}
        if not self.states and self.expected_balls is not None:
            return {"bin": range(1, self.expected_balls.size + 1), "expected_balls": self.expected_balls}
        return columns_of(self.states)


@overload
def stationary(
    subject: Subject,
    *,
    exact: bool = False,
    symbolic: Literal[False] = False,
    state: State | None = None,
    process: Process = "balls",
    by: Direction | None = None,
) -> Stationary: ...
@overload
def stationary(
    subject: Subject,
    *,
    exact: bool = False,
    symbolic: bool,
    state: State | None = None,
    process: Process = "balls",
    by: Direction | None = None,
) -> Stationary | SymbolicLaw: ...
def stationary(
    subject: Subject,
    *,
    exact: bool = False,
    symbolic: bool = False,
    state: State | None = None,
    process: Process = "balls",
    by: Direction | None = None,
) -> Stationary | SymbolicLaw:
    """The stationary law of a model, a generator or a transition matrix.

    Args:
        subject: A board or a matrix.
        exact: Whether to give fractions too.
        symbolic: Whether to give each probability as an expression in the rates or the parameters. The board has
            them beside its numbers. Any other chain gives a `SymbolicLaw`, which has only formulas.
        state: One state, for its probability alone. On the board this reaches n = 64.
        process: On the board, which of the paper's chains.
        by: Whether a matrix runs by "rows" or by "columns", where its sums allow both.

    >>> stationary(Board(n=3), exact=True).exact
    [Fraction(1, 6), Fraction(1, 3), Fraction(1, 4), Fraction(1, 4)]
    """
    subject = board_or_matrix(subject)
    is_board = isinstance(subject, Board) and subject.model == "hilbert-galton"
    if symbolic and not is_board and word("process", process) == "balls":
        reply = _native.symbolic_law(native(subject, by), label_of(subject, "state", state))
        return SymbolicLaw(reply)._with_states(states_by_label(subject))

    is_whole_law = isinstance(subject, Board) and state is None and word("process", process) == "balls"
    arguments = {
        "process": word("process", process),
        "state": label_of(subject, "state", state),
        "exact": bool(exact),
        "symbolic": bool(symbolic),
        "by_rank": is_whole_law and not exact and not symbolic,
    }
    return Stationary(_native.stationary(native(subject, by), arguments))._with_states(states_by_label(subject))


class Mixing(Result):
    """The result of `mixing`. For a transition matrix, times are steps."""

    method: str
    from_: tuple[int, ...] | str
    """The start."""
    times: NDArray[np.float64]
    distance: NDArray[np.float64]
    coupling_bound: NDArray[np.float64] | None
    """On the board, a bound on the distance from any start."""
    mixing_time: float
    """When the distance falls to `epsilon`."""
    epsilon: float
    worst_mixing_time: float | None = None
    """The same from the worst of all starts, where that is cheap or was asked for."""
    worst_start: tuple[int, ...] | str | None = None
    starts: int | None = None
    """With `worst_start=True`, how many starts were tried."""
    lower_bound: bool = False
    """Whether those are not all states."""
    error_bound: float
    gap: float | None
    relaxation_time: float | None
    chain: Literal["generator", "transition"]
    second_modulus: float | None = None
    """For a transition matrix, as are `absolute_gap`, `timescale` and `period`."""
    absolute_gap: float | None = None
    timescale: float | None = None
    period: int | None = None

    _SHOWN = (
        "method",
        "from",
        "mixing_time",
        "worst_mixing_time",
        "gap",
        "relaxation_time",
        "second_modulus",
        "error_bound",
    )


class MixingCurves(Result):
    """The result of `mixing` with `vary`. Its table has one curve after the other."""

    curves: list[Record]
    """Each has its varied value, and the keys of a `Mixing`."""


@overload
def mixing(
    subject: Subject,
    start: State | None = None,
    times: Steps | None = None,
    *,
    worst_start: bool = False,
    epsilon: float | None = None,
    by: Direction | None = None,
    vary: None = None,
) -> Mixing: ...
@overload
def mixing(
    subject: Subject | Model,
    start: State | None = None,
    times: Steps | None = None,
    *,
    worst_start: bool = False,
    epsilon: float | None = None,
    by: Direction | None = None,
    vary: Mapping[Any, Values],
) -> MixingCurves: ...
def mixing(
    subject: Subject | Model,
    start: State | None = None,
    times: Steps | None = None,
    *,
    worst_start: bool = False,
    epsilon: float | None = None,
    by: Direction | None = None,
    vary: Mapping[Any, Values] | None = None,
) -> Mixing | MixingCurves:
    """The total variation distance to the stationary law through time, and the mixing time.

    Args:
        subject: A board, a generator or a transition matrix. With `vary`, also a model.
        start: A composition or a label. By default all balls in one bin, or the first state of a matrix.
        times: Evenly spaced times. By default some that span the fall of the distance.
        worst_start: Whether to take the largest distance over all starts at each time.
        epsilon: The distance that defines the mixing time. By default 1/4.
        by: Whether a matrix runs by "rows" or by "columns", where its sums allow both.
        vary: One name with its values, as in `{"n": [8, 12]}`, for a curve at each.
    """
    options = steps_text("times", times), bool(worst_start), optional_real("epsilon", epsilon)
    if isinstance(subject, Model):
        if vary is not None and "n" in vary:
            name, axis = one_axis(vary)
            family = subject._family([axis], [name])
            return MixingCurves(_native.mixing_curves(family, axis, state_text("start", start), *options))
        subject = subject()

    subject = board_or_matrix(subject)
    label = label_of(subject, "start", start)
    if vary is not None:
        name, axis = one_axis(vary)
        free = subject._subject([name]) if isinstance(subject, Board) else subject._subject([name], by)
        return MixingCurves(_native.mixing_curves(free, axis, label, *options))

    reply = _native.mixing(native(subject, by), label, *options)
    return Mixing(reply)._with_states(states_by_label(subject))


class Samples(Result):
    """The result of `sample`."""

    method: str
    seed: int
    count: int
    samples: NDArray[np.int16]
    """One row for each draw: the balls in each of n bins, with zeros after the last bin that has any."""
    ranks: NDArray[np.int64]
    """The place of each draw in `Board.states`."""

    _SHOWN = ("method", "count", "seed")

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        self.samples = self.samples.reshape(self.count, self.inputs.n)
        self.ranks = self.ranks.view(np.int64)

    def _columns(self) -> dict[str, Column]:
        return {"rank": self.ranks} | {f"bin_{k}": balls for k, balls in enumerate(self.samples.T, 1)}


def sample(board: Board, count: int = 1, *, seed: int = 0) -> Samples:
    """Exact, independent draws from the board's stationary law, by coupling from the past. It reaches n = 64."""
    return Samples(_native.sample(native(board), whole("count", count), whole("seed", seed)))


class Simulation(Result):
    """The result of `simulate`. Its figure shows the path."""

    method: str
    process: Process
    seed: int
    time: float
    from_: tuple[Any, ...]
    final_state: tuple[Any, ...]
    events: int
    """How many moves were drawn, idle ones too."""
    occupation: list[Record]
    """Each `state` that it visited, with its `share` of the time."""

    _SHOWN = ("time", "seed", "events", "from", "final_state")

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.occupation)


def simulate(
    board: Board, time: Number = 100, start: State | None = None, *, process: Process = "balls", seed: int = 0
) -> Simulation:
    """Runs the board for a `time`, by default from all balls in one bin, or from empty bins."""
    arguments = word("process", process), state_text("start", start), real("time", time), whole("seed", seed)
    return Simulation(_native.simulate(native(board), *arguments))


class Moves(Result):
    """The result of `moves`. Its figure shows the balls in their bins."""

    from_: tuple[int, ...]
    moves: list[Record]
    """Each has its `bin`, its `rate`, and the state that it leads `to`."""

    _SHOWN = ("from",)

    def __init__(self, reply: "_native.Reply") -> None:
        super().__init__(reply)
        for move in self.moves:
            move["rate"] = fraction(move.rate)

    def _columns(self) -> dict[str, Column]:
        return columns_of(self.moves)


def moves(board: Board, start: State | None = None) -> Moves:
    """The moves out of a state of the board, by default the one with all balls in one bin."""
    return Moves(_native.moves(native(board), state_text("start", start)))


class Coupling(Result):
    """The result of `couple`: the law of the coupling time, or with `moves` their effect."""

    method: str
    mean_time: float | None = None
    mean_steps: float | None = None
    times: NDArray[np.float64] | None = None
    tail: NDArray[np.float64] | None = None
    density: NDArray[np.float64] | None = None
    moves: list[int] | None = None
    effective: list[bool] | None = None
    coupling_time: int | None = None
    """After how many of the moves all starts agree. `None` if the moves end first."""
    trajectories: list[list[tuple[int, ...]]] | None = None

    _SHOWN = ("method", "mean_time", "mean_steps", "coupling_time")

    def _columns(self) -> dict[str, Column]:
        if self.moves is None or self.effective is None:
            return super()._columns()
        return {"move": self.moves, "effective": self.effective}


def couple(board: Board, times: Steps | None = None, *, moves: Iterable[int] | None = None) -> Coupling:
    """The mean and the law of the board's grand coupling time, or what the given `moves` T_j do to every start."""
    if moves is None:
        return Coupling(_native.couple(native(board), steps_text("times", times)))
    if times is not None or not is_list(moves):
        raise ValueError("moves is a list such as [1, 2, 0, 1], and takes no times beside it")
    indices = [whole("a move", move) for move in bounded("moves", moves, _native.GRID_POINTS)]
    return Coupling(_native.couple_moves(native(board), indices))
