"""The states that a rule reaches, their order and their labels. Lists of moves are explored as rules too."""

from collections.abc import Callable, Hashable, Iterable, Mapping, Sequence
from dataclasses import dataclass, field
from typing import Any, TypeAlias, TypeGuard

from . import _native
from ._arguments import formula_text, is_list, shown
from ._errors import warn

Moves: TypeAlias = Callable[..., Iterable[tuple[Any, Any]] | Mapping[Any, Any]]
"""From a state, and the size n if there is one, to pairs of a state and a rate."""

Triple: TypeAlias = tuple[Any, Any, Any]

_SHOWN_CHARACTERS = 200


@dataclass
class Rule:
    """What `_native.explore` takes. Afterwards it has the `states` and their `labels`."""

    starts: list[Hashable]
    moves: Moves
    size: int | None = None
    probabilities: bool = False
    most_states: int | None = None
    states: list[Any] = field(default_factory=list)
    labels: list[str] = field(default_factory=list)

    text_of = staticmethod(formula_text)

    @staticmethod
    def shown(state: object) -> str:
        text = repr(state)
        return text if len(text) <= _SHOWN_CHARACTERS else f"{text[:_SHOWN_CHARACTERS]}..."

    @staticmethod
    def arranged(found: list[Any]) -> tuple[list[int], list[str]]:
        """The order of the states that were `found`, and their labels in that order."""
        try:
            order = sorted(range(len(found)), key=found.__getitem__)
        except TypeError:
            order = list(range(len(found)))

        labels = [_label(found[number]) for number in order]
        if len(set(labels)) < len(order):
            labels = [str(number) for number in range(1, len(order) + 1)]
        return order, labels

    def keep(self, found: list[Any], order: list[int], labels: list[str]) -> None:
        self.states = [found[number] for number in order]
        self.labels = labels


def _label(state: object) -> str:
    """A name that survives in a file."""
    if isinstance(state, str) and state and state == state.strip() and state.isprintable():
        return state
    return repr(state).replace(" ", "")


def rule_of_moves(triples: Iterable[Triple], probabilities: bool) -> Rule:
    """The rule that looks the moves of a state up in a list."""
    moves: dict[Hashable, list[tuple[Any, Any]]] = {}
    for number, triple in enumerate(triples if is_list(triples) else [triples], 1):
        try:
            source, target, rate = triple
            moves.setdefault(source, []).append((target, rate))
            moves.setdefault(target, [])
        except (TypeError, ValueError):
            raise ValueError(
                f"move {number} is {shown(triple)}; write (from, to, rate), with states that can be hashed"
            ) from None
    if not moves:
        raise ValueError("the list has no moves; write each as (from, to, rate)")
    return Rule(list(moves), moves.__getitem__, None, probabilities, _native.FILE_ORDER)


def are_moves(data: object) -> TypeGuard[list[Triple]]:
    """Whether `data` is a list of triples that cannot be a matrix of order 3. Warns if it may be meant as moves."""
    if not isinstance(data, list | tuple) or not data:
        return False
    if not all(isinstance(row, tuple) and len(row) == 3 for row in data):
        return False
    if len(data) != 3 or any(isinstance(state, tuple | frozenset) for row in data for state in row[:2]):
        return True

    if _look_like_moves(data):
        warn(
            "three_triples",
            "three triples are read as a 3 × 3 matrix with parameters. "
            "For moves, use Matrix.from_moves; for a matrix, write its rows as lists",
        )
    return False


def _look_like_moves(triples: Sequence[Triple]) -> bool:
    """Whether the states are names, of which one ends a move and starts another."""
    states = [state for triple in triples for state in triple[:2]]
    if not all(isinstance(state, str) and state.isidentifier() for state in states):
        return False
    is_connected = not set(states[::2]).isdisjoint(states[1::2])
    return is_connected and all(source != target and rate not in states for source, target, rate in triples)
