"""Which target a chain reaches first, and when."""

from collections.abc import Iterable

import numpy as np
from numpy.typing import NDArray

from . import _native
from ._arguments import State, Steps, shown, steps_text
from ._display import Column
from ._matrix import Direction, Subject, board_or_matrix, label_of, native, states_by_label
from ._records import Record
from ._result import Result


class Hitting(Result):
    """The result of `hitting`. For a transition matrix, times are steps."""

    method: str
    chain: str
    targets: list[tuple[int, ...] | str]
    """Each target, or the first state of its class."""
    target_sizes: list[int]
    states: list[Record]
    """Each start, with its `state`, `probabilities` and `mean_time`, and if asked for the same with `exact_`."""
    sum_error: float
    times: NDArray[np.float64] | None = None
    reached: NDArray[np.float64] | None = None
    """The chance of having reached some target by each of the `times`."""
    error_bound: float | None = None

    _SHOWN = ("method", "targets", "sum_error", "error_bound")

    @property
    def probabilities(self) -> NDArray[np.float64]:
        """The chance of reaching each target first, with a row for each start."""
        return np.array([own.probabilities for own in self.states], dtype=np.float64)

    @property
    def mean_times(self) -> NDArray[np.float64]:
        """The mean time from each start. It is infinite unless some target is sure to be reached."""
        return np.array([np.inf if own.mean_time is None else own.mean_time for own in self.states], dtype=np.float64)

    def _columns(self) -> dict[str, Column]:
        if self.times is not None and self.reached is not None:
            return {"time": self.times, "reached": self.reached}
        columns: dict[str, Column] = {"state": [own.state for own in self.states]}
        for number, chances in enumerate(self.probabilities.T, 1):
            columns[f"probability_{number}"] = chances
        columns["mean_time"] = self.mean_times
        return columns


def hitting(
    subject: Subject,
    to: Iterable[State] = (),
    start: State | None = None,
    times: Steps | None = None,
    *,
    exact: bool = False,
    by: Direction | None = None,
) -> Hitting:
    """The chance of reaching each target first, the mean time, and the chance by given times.

    Args:
        subject: A board, a generator or a transition matrix.
        to: A list of targets, each a composition or a label. By default each closed class is one.
        start: One start. By default every state.
        times: Evenly spaced times, by which to give the chance of having arrived from that start.
        exact: Whether to give fractions too.
        by: Whether a matrix runs by "rows" or by "columns", where its sums allow both.

    >>> hitting([[-2, 2], [0, 0]]).mean_times
    array([0.5, 0. ])
    """
    subject = board_or_matrix(subject)
    is_one_state = isinstance(to, tuple) and len(to) > 0 and to in states_by_label(subject).values()
    if is_one_state or isinstance(to, str) or not isinstance(to, Iterable):
        raise ValueError(f"to = {shown(to)} is no list of targets; put it in brackets")
    targets = [label_of(subject, "to", target) or "" for target in to]
    curve = label_of(subject, "start", start), steps_text("times", times)
    reply = _native.hitting(native(subject, by), targets, *curve, bool(exact))
    return Hitting(reply)._with_states(states_by_label(subject))
