"""Modes, hitting and the worst start, against NumPy and closed forms."""

from fractions import Fraction

import numpy as np
import pytest

import hilbert_galton as hg

ROTATING = np.array([[-3.0, 2, 1], [0.5, -2.5, 2], [4, 0, -4]])


def test_modes_are_eigenvectors() -> None:
    found = hg.spectrum(ROTATING, modes=3)
    values = np.array([complex(mode.re, mode.im) for mode in found.modes])
    assert values[1].imag > 0
    assert np.allclose(ROTATING @ found.right, found.right * values)
    assert np.allclose(ROTATING.T @ found.left, found.left * values)
    assert found.modes[0].timescale is None


def test_a_killed_chain_decays() -> None:
    assert hg.spectrum([[-2, 1], [1, -1]]).decay_rate == pytest.approx((3 - 5**0.5) / 2)


def test_mean_times_solve_their_equations() -> None:
    found = hg.hitting(ROTATING, ["3"], exact=True)
    assert np.allclose(found.mean_times[:2], np.linalg.solve(-ROTATING[:2, :2], np.ones(2)))
    assert found.states[0].exact_mean_time == Fraction(9, 13)
    assert list(found.to_pandas()) == ["state", "probability_1", "mean_time"]
    assert hg.hitting(hg.Board(n=3), [(1, 2)]).targets == [(1, 2)]
    with pytest.raises(ValueError, match="brackets"):
        hg.hitting(ROTATING, "3")


def test_a_sweep_has_the_mixing_time_of_the_single_question() -> None:
    alone = hg.mixing(hg.Board(n=4).set(x0=3), worst_start=True, epsilon=0.1)
    swept = hg.sweep(hg.Board(n=4), x0=[1, 3], mixing_time=True, worst_start=True, epsilon=0.1)
    assert swept.mixing_time[1] == pytest.approx(alone.mixing_time)
    assert alone.worst_start == alone.from_


def test_a_spectrum_shows_its_gradient_and_its_modes():
    found = hg.spectrum(hg.Board(3), gradient=True, modes=2)
    for shown in [repr(found), found._repr_html_()]:
        assert "gap_gradient.x1" in shown
        assert "timescale 0.5" in shown


def test_a_sweep_has_the_decay_rate_of_each_point():
    absorbed = hg.Matrix.from_moves([("a", "b", 1), ("b", "a", 1), ("b", "end", "r")])
    rates = np.array([0.5, 1, 4])
    exact = 1 + rates / 2 - np.sqrt(1 + rates**2 / 4)
    assert hg.sweep(absorbed, r=rates, decay_rate=True).decay_rate == pytest.approx(exact, rel=1e-12)

    named_alike = hg.Matrix([["-decay_rate", 1], ["decay_rate", -1]])
    assert hg.sweep(named_alike, decay_rate=[1, 2]).gap == pytest.approx([2, 3])
