"""Sweeps as arrays and frames."""

from fractions import Fraction

import numpy as np
import pandas as pd
import pytest
import sympy

import hilbert_galton as hg

BOARD = hg.Board(n=8, rates="harmonic")
a, b = sympy.symbols("a b")


def test_each_axis_is_a_dimension() -> None:
    x0 = np.linspace(0.1, 2, 100)
    found = hg.sweep(BOARD, x0=x0, x1=[1, 2])
    assert found.gap.shape == (100, 2)
    assert found.gap == pytest.approx(x0[:, None] + [1, 2])
    assert found.diagonalizable is None

    frame = found.to_pandas()
    assert list(frame.columns) == ["x0", "x1", "gap", "normalized_gap", "relaxation_time"]
    assert frame.gap.to_numpy() == pytest.approx((frame.x0 + frame.x1).to_numpy())


def test_many_batches_keep_their_order() -> None:
    found = hg.sweep(BOARD, x0="0:1:1001", x1=range(300, 0, -1))
    assert np.allclose(found.gap, np.linspace(0, 1, 1001)[:, None] + np.arange(300, 0, -1))


def test_an_axis_replaces_the_value_of_the_board() -> None:
    found = hg.sweep(BOARD.set(x0=9), n=range(2, 5), x_0=[1], x1=2)
    assert found.gap.tolist() == [[3], [3], [3]]
    assert found.to_pandas().n.tolist() == [2, 3, 4]
    assert hg.sweep(hg.Board(5, "geometric"), q=[0.5, 2]).gap.tolist() == [1.5, 3]


def test_listed_points() -> None:
    found = hg.sweep(BOARD, points=pd.DataFrame({"x0": [1, 2, 0], "x1": [10, 20, 0]}), x2=[0, 1])
    assert found.gap.tolist() == [[11, 11], [22, 22], [0, 0]]
    assert np.isnan(found.relaxation_time[2]).all()
    assert found.points[-1].relaxation_time is None


def test_eigenvalues_and_verdicts() -> None:
    found = hg.sweep(hg.Board(), n=[2, 3], eigenvalues=True, diagonalizable=True)
    assert found.diagonalizable.tolist() == [True, False]
    np.testing.assert_array_equal(found.eigenvalues.real, [[0, -2, np.nan], [0, -2, -3]])
    assert found.multiplicities.tolist() == [[1, 1, 0], [1, 2, 1]]
    assert found.to_pandas().multiplicity_1.tolist() == [1, 2]


def test_the_parameters_of_a_matrix() -> None:
    generator = sympy.Matrix([[-a, b], [a, -b]])
    assert hg.sweep(generator, {a: [1, 2], b: "1:3:3"}).gap == pytest.approx(np.array([[2, 3, 4], [3, 4, 5]]))
    assert hg.sweep(hg.Matrix(generator).set(a=9, b=1), a=[1, 2]).gap == pytest.approx([2, 3])

    transition = generator + sympy.eye(2)
    assert hg.sweep(transition, a=[0.1, 0.2], b=0.5).second_modulus == pytest.approx([0.4, 0.3])


def test_fractions_on_an_axis_stay_exact() -> None:
    matrix = [["a", 1], [0, Fraction(1, 3)]]
    found = hg.sweep(matrix, a=[Fraction(1, 3), 1 / 3], method="modular", diagonalizable=True)
    assert found.diagonalizable.tolist() == [False, True]


@pytest.mark.parametrize(
    ("axes", "cause"),
    [
        ({}, "something to vary"),
        ({"x0": []}, "values"),
        ({"x0": [1, -1]}, "negative"),
        ({"x0": np.array([np.inf])}, "finite"),
        ({"x0": np.ones((2, 2))}, "dimensions"),
        ({"y": [1]}, "'y'"),
        ({"x0": range(10**30)}, "limit"),
        ({f"x{j}": range(1000) for j in range(5)}, "limit"),
        ({"x0": range(10**5), "x1": range(10**5), "eigenvalues": True}, "memory"),
        ({"x0": np.broadcast_to(1.0, 10**13)}, "memory"),
        ({"points": {"x0": [1], "x1": [1, 2]}}, "same number"),
    ],
)
def test_a_bad_sweep_is_refused(axes: dict[str, object], cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        hg.sweep(BOARD, **axes)


def test_tracked_eigenvalues_keep_their_places_through_a_crossing() -> None:
    lines = hg.Matrix([["t", 5], [0, "1-t"]])
    t = np.linspace(0, 1, 4)
    tracked = hg.sweep(lines, t=t, eigenvalues=True, track=True).eigenvalues
    np.testing.assert_allclose(tracked, np.column_stack([1 - t, t]), atol=1e-15)
    with pytest.raises(ValueError, match="track orders the eigenvalues; give eigenvalues=True"):
        hg.sweep(hg.Board(n=3), x0=t, track=True)


def test_a_sweep_has_panels_by_name_and_a_page_for_a_notebook() -> None:
    found = hg.sweep(hg.Board(n=4), x0=[1, 2, 3], eigenvalues=True)
    assert "Imaginary parts" not in found.figure().svg()
    assert "(b) Imaginary parts" in found.figure(panels=["gap", "imaginary"]).svg()

    page = found.page(title="a < b")
    assert "<h1>a &lt; b</h1>" in page.html()
    assert "&lt;h1&gt;a &amp;lt; b" in page._repr_html_()
    with pytest.raises(ValueError, match="give eigenvalues=True"):
        hg.sweep(hg.Board(n=4), x0=[1, 2]).page()
