"""The stationary law of any chain, as formulas."""

from typing import Literal

from ._display import Column
from ._matrix import Direction
from ._records import Record
from ._result import Result

# A longer formula is shown only as far as this.
_LONGEST_SHOWN = 200


class SymbolicLaw(Result):
    """The result of `stationary` with `symbolic=True`, for any chain but the board. SymPy reads its formulas."""

    method: str
    evidence: Record
    parameters: list[str]
    chain: Literal["generator", "transition"]
    by: Direction
    closed_classes: int
    states: list[Record]
    """Each `state` with its `class_` and its `expression` in lowest terms. `short_expression` names long factors."""
    denominator: str
    """The least common denominator, as a product."""
    short_denominator: str
    factors: list[Record]
    """Those of the denominator, with `expression`, `exponent`, `degree`, `terms`, and for a long one its `name`."""

    _SHOWN = ("method", "parameters", "closed_classes")

    def _columns(self) -> dict[str, Column]:
        return {key: [state[key] for state in self.states] for key in ["state", "class", "expression"]}

    def _shown_columns(self) -> dict[str, Column]:
        formulas = [_abridged(state.short_expression) for state in self.states]
        return {"state": [state.state for state in self.states], "probability": formulas}

    def _values(self) -> dict[str, object]:
        named = {factor.name: _abridged(factor.expression) for factor in self.factors if "name" in factor}
        return super()._values() | {"denominator": _abridged(self.short_denominator)} | named


def _abridged(formula: str) -> str:
    return formula if len(formula) <= _LONGEST_SHOWN else formula[:_LONGEST_SHOWN].rpartition(" ")[0] + " ..."
