"""Answers for all values of the parameters, and the whole Jordan basis, against SymPy and NumPy."""

from fractions import Fraction

import numpy as np
import pytest
import sympy

import hilbert_galton as hg

a, b, z = sympy.symbols("a b z")
CYCLE = sympy.Matrix([[-1, 0, a], [1, -2, 0], [0, 2, -a]])


def test_the_points_of_a_cycle_are_the_roots_of_its_discriminant() -> None:
    found = hg.exceptional(CYCLE)
    assert found.values.tolist() == [float(3 + sign * sympy.sqrt(8)) for sign in (-1, 1)]
    assert (found.complete, found.generic.diagonalizable, found.start, found.stop) == (True, True, 0, None)
    assert [(point.kind, point.exact) for point in found.points] == [("jordan_block", None)] * 2
    assert found.to_pandas()["diagonalizable"].tolist() == [False, False]

    assert hg.exceptional(CYCLE, a=(1, 10)).values.tolist() == found.values.tolist()[1:]
    assert hg.exceptional(CYCLE, "dense", a=(0, 10, 20)).values == pytest.approx(found.values, rel=1e-10)
    swept = hg.sweep(CYCLE, a=np.linspace(0, 8, 5), diagonalizable=True)
    assert [point.value for point in swept.exceptional_points or []] == found.values.tolist()


def test_a_rate_of_the_board_is_named() -> None:
    assert [point.exact for point in hg.exceptional(hg.Board(n=8), vary="x2").points] == [Fraction(0)]
    with pytest.raises(ValueError, match=r'vary="x0=0:10"'):
        hg.exceptional(hg.Board(n=8))
    with pytest.raises(ValueError, match="only one"):
        hg.exceptional(hg.Board(n=8), x0=(0, 1), x1=(0, 1))


@pytest.mark.parametrize("seed", range(5))
def test_the_characteristic_polynomial_is_sympys(seed: int) -> None:
    random = np.random.default_rng(seed)
    terms = [0, 0, 1, a, b / 3, a * b, 2 - a**2]
    matrix = sympy.Matrix(4, 4, [terms[index] for index in random.integers(len(terms), size=16)])
    expected = matrix.charpoly(z).as_expr()

    found = hg.spectrum(matrix, symbolic=True, polynomial=True)
    assert sympy.expand(sympy.sympify(found.characteristic_polynomial) - expected) == 0
    at_values = hg.spectrum(matrix.subs({a: 3, b: 5}), polynomial=True)
    assert sympy.expand(sympy.sympify(at_values.characteristic_polynomial) - expected.subs({a: 3, b: 5})) == 0


def test_the_blocks_in_general_position() -> None:
    found = hg.jordan(sympy.Matrix([[a, a * b, 0], [0, a, 0], [0, 0, b]]), symbolic=True)
    assert (found.diagonalizable, found.minimal_polynomial_degree) == (False, 3)
    assert {value.expression: value.blocks[0].size for value in found.eigenvalues} == {"a": 2, "b": 1}


def test_a_complete_basis_is_complex_where_it_must_be() -> None:
    matrix = np.array([[2, 4, 1, 0], [-4, 2, 0, 1], [0, 0, 2, 4], [0, 0, -4, 2]])
    found = hg.jordan(matrix, vectors=True, complete=True)
    basis = found.basis()
    assert basis @ found.form() @ np.linalg.inv(basis) == pytest.approx(matrix, abs=1e-13)
    assert found.vectors is not None
    assert found.vectors.condition == pytest.approx(np.linalg.cond(basis))
    with pytest.raises(ValueError, match="no fractions"):
        found.basis(exact=True)

    assert hg.jordan([[0, 2], [1, 0]], vectors=True, complete=True).basis().dtype == np.float64
