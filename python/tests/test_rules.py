"""Models as rules, lists of moves, and matrices that are stored."""

import itertools
import json
import os
import pickle
import signal
import subprocess
from fractions import Fraction
from pathlib import Path

import numpy as np
import pytest
import sympy

import hilbert_galton as hg

STORED = Path(__file__).resolve().parents[2] / "tests/stored"


def exclusion_moves(state, n):
    if not state[0]:
        yield (1, *state[1:]), "alpha"
    for k in range(n - 1):
        if state[k] and not state[k + 1]:
            yield (*state[:k], 0, 1, *state[k + 2 :]), 1
    if state[-1]:
        yield (*state[:-1], 0), sympy.Symbol("beta")


def board_moves(state, n):
    for j in range(len(state)):
        bins = [1, *state] if j == 0 else [balls + (k == j - 1) for k, balls in enumerate(state)]
        bins[-1] -= 1
        yield tuple(balls for balls in bins if balls), f"x{j}"


TASEP = hg.Model(start=lambda n: (0,) * n, moves=exclusion_moves)
BOARD = hg.Model(start=lambda n: (n,), moves=board_moves)


def test_the_board_as_a_rule_is_the_board():
    chain, board = BOARD(7, rates="geometric:2"), hg.Board(7, "geometric:2")
    assert chain.states == list(board.states)
    assert (chain.matrix() != board.matrix()).nnz == 0
    assert hg.stationary(chain, exact=True).exact == hg.stationary(board, exact=True).exact


def test_a_sweep_takes_n_as_an_axis():
    found = hg.sweep(TASEP, n=range(2, 5), alpha=[0.25, 2], beta=[1])
    assert found.gap.shape == (3, 2, 1)
    assert found.varied["n"].dtype == np.int64
    assert found.gap[2, :, 0] == pytest.approx([0.3122385022799675, 0.540097853997399], rel=1e-12)
    assert hg.sweep(TASEP.set(beta=1), n=4, alpha=[2]).gap == pytest.approx([0.540097853997399], rel=1e-12)

    own = hg.Model(start=lambda n: (n,), moves=board_moves, rates="geometric")
    axes = {"n": [5, 3], "q": [0.5, 2]}
    assert hg.sweep(own, **axes).gap == pytest.approx(hg.sweep(hg.Board(rates="geometric"), **axes).gap)


def test_states_come_back_as_they_were_given():
    chain = TASEP(3).set(alpha=1, beta=1)
    law = hg.stationary(chain, exact=True)
    assert [entry.state for entry in law.states] == chain.states == sorted(itertools.product([0, 1], repeat=3))
    assert hg.stationary(chain, exact=True, state=(0, 0, 0)).exact == [Fraction(1, 14)]
    assert hg.mixing(chain, start=(1, 0, 1)).from_ == (1, 0, 1)
    with pytest.raises(ValueError, match="not among"):
        hg.mixing(chain, start=(2, 0, 1))


def test_states_need_no_order_and_no_distinct_names():
    after = {None: 1, 1: "1", "1": None}
    chain = hg.Model(None, lambda state: {after[state]: Fraction(1, 2), state: 0.5}, probabilities=True)()
    assert chain.states == [None, 1, "1"]
    assert hg.spectrum(chain).second_modulus == pytest.approx(0.5)
    assert [entry.state for entry in hg.stationary(chain).states] == chain.states


def test_a_parameter_called_n_is_the_size():
    flip = hg.Model(0, lambda state, n: [(1 - state, "1/n")])
    assert hg.spectrum(flip(4)).gap == pytest.approx(0.5)
    assert hg.sweep(flip, n=[1, 8]).gap == pytest.approx([2, 0.25])


@pytest.mark.parametrize(
    ("moves", "words"),
    [
        (lambda k: [(k + 1, 1)], "last state is 100"),
        (lambda k: itertools.repeat((k, 1)), "as many moves from one"),
        (lambda k: [(k + 1, 2.5 - k)], "from the state 3: '-0.5' is negative"),
        (lambda k: [(k, float("nan"))], "from the state 0"),
        (lambda k: [(k, 1j)], "complex"),
        (lambda k: [([k], 1)], "cannot be hashed"),
        (lambda k: [k], "is no move"),
        (lambda k: None, "no list of moves"),
    ],
)
def test_a_faulty_rule_is_refused(moves, words):
    with pytest.raises(ValueError, match=words):
        hg.Model(0, moves, most_states=100)()


def test_an_exception_and_ctrl_c_name_the_state():
    with pytest.raises(ZeroDivisionError, match="at the state 5"):
        hg.Model(0, lambda k: [(k + 1, 1 / (5 - k))])()

    def interrupted(k):
        if k == 7:
            os.kill(os.getpid(), signal.SIGINT)
        yield k + 1, 1

    with pytest.raises(KeyboardInterrupt, match="at the state 7"):
        hg.Model(0, interrupted)()


def test_triples_are_moves_unless_they_are_a_matrix_of_order_three():
    assert hg.stationary([("up", "down", 1), ("down", "up", 3)], exact=True).exact == [Fraction(1, 4), Fraction(3, 4)]

    cycle = [("a", "b", 1), ("b", "c", 2), ("c", "a", "r")]
    assert hg.Matrix.from_moves(cycle).states == ["a", "b", "c"]
    with pytest.warns(hg.ResultWarning, match="from_moves"):
        assert hg.Matrix(cycle).parameters == ["a", "b", "c", "r"]

    numbers = [(0, 1, 1), (1, 2, 2), (2, 0, 3)]
    assert hg.Matrix(numbers).matrix().toarray().tolist() == [list(row) for row in numbers]
    assert hg.Matrix.from_moves(numbers).matrix().toarray().tolist() == [[-1, 0, 3], [1, -2, 0], [0, 2, -3]]
    assert hg.Matrix([("a", "b", "c"), ("c", "a", "b"), ("b", "c", "a")]).parameters == ["a", "b", "c"]


@pytest.mark.parametrize(
    "matrix",
    [
        TASEP(3).set(alpha="1/3", beta="1 - alpha"),
        BOARD(4, rates="harmonic").set(x1=3),
        hg.Matrix([["0.1", "1/3"], ["0.12345678901234567890123", 2]], labels=["a", "b"]),
        hg.Matrix(np.array([[0.1, 1], [1e-300, 0.1]])),
        hg.Matrix(np.array([[0.1, 1], [0, 0.7]], dtype=np.float32)),
        hg.Matrix([["exp(a)", 1], [0, 0]]).set(a=1),
    ],
)
def test_a_pickled_matrix_gives_the_same_answers(matrix):
    back = pickle.loads(pickle.dumps(matrix))
    assert back.states == matrix.states
    assert repr(hg.jordan(back)) == repr(hg.jordan(matrix))


def test_a_stored_pickle_opens():
    chain = pickle.loads((STORED / "version-1-matrix.pickle").read_bytes())
    assert chain.states == [(0, 0), (0, 1), (1, 0), (1, 1)]
    assert hg.spectrum(chain.set(alpha=2)).gap == pytest.approx(1.4563109873079236, rel=1e-12)


def test_the_command_reads_a_saved_chain(tmp_path):
    for n in (2, 4):
        TASEP(n).set(beta=1).save(tmp_path / f"tasep-{n}.csv")
    command = ["hgb", "sweep", "--matrix", "tasep-{n}.csv", "--vary", "n=2,4", "--set", "alpha=2", "--json"]
    points = json.loads(subprocess.run(command, cwd=tmp_path, capture_output=True, check=True).stdout)["points"]
    assert [point["gap"] for point in points] == pytest.approx([1.4563109873079236, 0.540097853997399], rel=1e-12)

    hg.Matrix([[0.9, 0.1], [0.5, 0.5]], labels=["sun", "rain"]).save(tmp_path / "weather.csv")
    assert hg.stationary(tmp_path / "weather.csv", exact=True).exact == [Fraction(5, 6), Fraction(1, 6)]
    with pytest.raises(ValueError, match="sum"):
        hg.Matrix([[3, 1], [-1, 1]]).save(tmp_path / "none.csv")
    assert not (tmp_path / "none.csv").exists()


def test_the_gradient_of_the_gap():
    assert hg.spectrum(hg.Board(3), gradient=True).gap_gradient == {"x0": 1, "x1": 1, "x2": 0}
    flip = hg.Matrix([("up", "down", "a^2"), ("down", "up", 1)]).set(a=3)
    assert hg.spectrum(flip, gradient=True).gap_gradient["a"] == pytest.approx(6)


def test_the_exceptional_points_of_a_rule_have_a_figure():
    found = hg.exceptional(TASEP(2).set(beta=1), alpha=(0, 10))
    assert found.parameter == "alpha"
    assert "alpha" in found.figure().svg()


def test_a_model_has_a_mixing_curve_for_each_size_and_needs_one():
    model = TASEP.set(alpha=1, beta=1)
    curves = hg.mixing(model, vary={"n": [2, 4]}).curves
    assert [curve.mixing_time for curve in curves] == pytest.approx([hg.mixing(model(n)).mixing_time for n in (2, 4)])
    with pytest.raises(ValueError, match="needs its size"):
        hg.sweep(model, alpha=[1, 2])


def test_probabilities_that_are_taken_for_rates_get_a_note():
    def lazy(k):
        return [(1 - k, 0.25), (k, 0.75)]

    assert "probabilities=True" in str(hg.spectrum(hg.Model(0, lazy)()).notes[0])
    found = hg.spectrum(hg.Model(0, lazy, probabilities=True)())
    assert (found.notes, found.second_modulus) == ([], pytest.approx(0.5))


def test_one_state_is_not_taken_for_a_list_of_targets():
    with pytest.raises(ValueError, match="put it in brackets"):
        hg.hitting(TASEP(2).set(alpha=1, beta=1), to=(1, 1))


@pytest.mark.parametrize("odd_one", [(0, 1), (True, 5), (2**70,), (2, -127), (2, -128), (128,), (1,) * 32, (1,) * 33])
def test_tuples_are_sorted_and_named_as_python_does(odd_one):
    states = [(10, 2), (), (-3,), (2, 10), (2,), (2, -1, 0), odd_one]
    chain = hg.Matrix.from_moves([(state, states[0], 1) for state in states[1:]])
    assert chain.states == sorted(states)
    assert chain.labels == [repr(state).replace(" ", "") for state in sorted(states)]


def test_equal_tuples_of_other_types_are_one_state():
    chain = hg.Model((1, 2), lambda state: {(3, 4): 1} if state == (1, 2) else {(True, 2.0): 2})()
    assert chain.labels == ["(1,2)", "(3,4)"]
    assert hg.spectrum(chain).gap == 3
