"""Laws as formulas, against SymPy's own solve and its greatest common divisors."""

from collections.abc import Iterator

import pytest
import sympy

import hilbert_galton as hg


def test_the_infinite_bin_law_balances_and_is_in_lowest_terms() -> None:
    board = hg.Board(n=4, model="infinite-bin")
    law = hg.stationary(board, symbolic=True)
    assert isinstance(law, hg.SymbolicLaw)
    values = dict(zip(sympy.symbols("x0:4"), [2, 3, 5, 7], strict=True))
    exact = hg.stationary(hg.Board(rates=[2, 3, 5, 7], model="infinite-bin"), exact=True).exact
    assert [sympy.sympify(state.expression).subs(values) for state in law.states] == exact

    for state in law.states:
        above, below = map(sympy.sympify, state.expression.split("/"))
        assert sympy.gcd(above, below) == 1
    assert sympy.Poly(sympy.sympify(law.denominator)).total_degree() == 6
    assert "Z1" in repr(law)


def test_a_rule_gets_its_states_back() -> None:
    def moves(waiting: int) -> Iterator[tuple[int, str]]:
        if waiting < 2:
            yield waiting + 1, "a"
        if waiting > 0:
            yield waiting - 1, "b"

    queue = hg.Model(0, moves)()
    law = hg.stationary(queue, symbolic=True, state=2)
    assert [(state.state, state.expression) for state in law.states] == [(2, "a**2/(a**2 + a*b + b**2)")]
    assert hg.stationary(queue.set(b=1), symbolic=True).denominator == "(1 + a + a**2)"


def test_the_work_is_estimated_first() -> None:
    with pytest.raises(hg.LimitError, match="degree 28"):
        hg.stationary(hg.Board(n=7, model="infinite-bin"), symbolic=True)
