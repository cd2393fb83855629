"""A family of chains, given by a rule."""

import copy
import inspect
from collections.abc import Callable, Hashable, Iterable

from . import _native
from ._arguments import Number, Rates, canonical, optional_whole, rates_text, settings, shown
from ._matrix import Matrix
from ._rule import Moves, Rule


class Model:
    """A chain for each size n, from a function that gives the moves of a state.

    `model(n)` is the `Matrix` of the states that the start reaches, by columns. `sweep` takes n as an axis.

    Args:
        start: A function from n to a state, or the state itself. A state is any value that can be hashed.
        moves: `moves(state, n)` gives pairs of a state and a rate, or a dictionary of them. A rate is a number, text
            or a SymPy expression. For `model()`, which has no size, it is `moves(state)`.
        probabilities: Whether the moves come with probabilities, for a chain in discrete time.
        rates: The values of the parameters `x0`, `x1`, …, as for a `Board`.
        most_states: Where a search that does not end is stopped. By default at 4,194,304 states.

    >>> def moves(k, n):
    ...     yield (k + 1) % n, "a"
    >>> Model(start=0, moves=moves)(3).states
    [0, 1, 2]
    """

    def __init__(
        self,
        start: Callable[..., Hashable] | Hashable,
        moves: Moves,
        *,
        probabilities: bool = False,
        rates: Rates | None = None,
        most_states: int | None = None,
    ) -> None:
        if not callable(moves):
            raise ValueError(f"moves = {shown(moves)} is no function; for a list, use Matrix.from_moves")
        self._start = start
        self._moves = moves
        self._probabilities = bool(probabilities)
        self._rates = None if rates is None else rates_text(rates)
        self._most_states = optional_whole("most_states", most_states)
        self._values: dict[str, str] = {}

    def __call__(self, n: int | None = None, *, rates: Rates | None = None) -> Matrix:
        """The chain of size `n`. In its rates, a parameter that is called `n` is that size."""
        size = optional_whole("n", n)
        chain = self._explored(size)
        if size is not None and "n" in chain.parameters:
            chain = chain.set(n=size)
        chain._rates = self._rates if rates is None else rates_text(rates)
        return chain.set(**self._values)

    def set(self, /, **values: Number) -> "Model":
        """The model with these values for some of its parameters, in place of any that they had."""
        if "n" in values:
            raise ValueError("the size cannot be set; write model(n)")
        model = copy.copy(self)
        model._values = self._values | settings(values)
        return model

    def _explored(self, n: int | None) -> Matrix:
        start = self._start
        if n is None and (_needs_more(start, 0) or _needs_more(self._moves, 1)):
            raise ValueError("this model needs its size; write model(8), or vary n")
        if callable(start):
            start = start() if n is None else start(n)
        return Matrix._of_rule(Rule([start], self._moves, n, self._probabilities, self._most_states))

    def _family(self, axes: Iterable[object], varied: Iterable[str]) -> "_native._Family":
        """The library's form of its members at the sizes along the `axes`, without the values that are varied."""
        sizes = {n for axis in axes if isinstance(axis, str | tuple) for n in _native.sizes(axis)}
        members = {n: self._explored(n)._source for n in sorted(sizes)}
        left_out = set(map(canonical, varied))
        kept = [(name, value) for name, value in self._values.items() if name not in left_out]
        return members, self._rates, kept

    def __repr__(self) -> str:
        values = [f"{name} = {value}" for name, value in self._values.items()]
        return ", ".join([f"<Model {getattr(self._moves, '__name__', 'of a rule')}", *values]) + ">"


def _needs_more(function: object, count: int) -> bool:
    """Whether `function` is one that cannot be called with so few arguments."""
    if not callable(function):
        return False
    try:
        inspect.signature(function).bind(*range(count))
    except TypeError:
        return True
    except ValueError:
        # A built-in function may not tell its arguments.
        pass
    return False
