"""Every kind of matrix means what its owner meant."""

import io
import itertools
from fractions import Fraction
from pathlib import Path
from typing import Any
from xml.etree import ElementTree

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy

import hilbert_galton as hg

ROWS = [[3, 1, 0], [-1, 1, 0], [0, 7, 5]]
ARRAY = np.array(ROWS)
a, b = sympy.symbols("a b")

KINDS = {
    "list": ROWS,
    "tuples of floats": tuple(tuple(map(float, row)) for row in ROWS),
    "texts": [list(map(str, row)) for row in ROWS],
    "fractions": [list(map(Fraction, row)) for row in ROWS],
    "list of arrays": list(ARRAY),
    "fortran": np.asfortranarray(ARRAY),
    "strided": np.kron(ARRAY, np.ones((2, 2)))[::2, ::2],
    "frame": pd.DataFrame(ROWS),
    "nullable frame": pd.DataFrame(ROWS, dtype="Int64"),
    "sympy": sympy.Matrix(ROWS),
    "sympy floats": sympy.Matrix(ROWS).evalf(),
    "sparse sympy": sympy.ImmutableSparseMatrix(ROWS),
    "csr_matrix": scipy.sparse.csr_matrix(ARRAY),
    **{dtype: ARRAY.astype(dtype) for dtype in ["int8", "float16", "float32", ">f8", "longdouble", "object", "U2"]},
    **{form: scipy.sparse.coo_array(ARRAY).asformat(form) for form in ["coo", "csc", "dia", "bsr", "lil", "dok"]},
}


@pytest.mark.parametrize("kind", KINDS)
def test_a_kind_of_matrix(kind: str) -> None:
    assert hg.Matrix(KINDS[kind]).matrix().toarray().tolist() == ROWS
    found = hg.jordan(KINDS[kind])
    assert [(value.exact, value.blocks[0].size) for value in found.eigenvalues] == [(5, 1), (2, 2)]


def test_files_and_text(tmp_path: Path) -> None:
    scipy.io.mmwrite(tmp_path / "m.mtx", scipy.sparse.coo_array(ARRAY))
    np.save(tmp_path / "m.npy", ARRAY)
    matrices = [
        hg.Matrix(tmp_path / "m.mtx"),
        hg.Matrix(str(tmp_path / "m.npy")),
        hg.Matrix.parse("3 1 0\n-1 1 0\n0 7 5"),
    ]
    assert [matrix.matrix().toarray().tolist() for matrix in matrices] == [ROWS] * 3


@pytest.mark.parametrize(
    "wrap",
    [list, np.array, sympy.Matrix, pd.DataFrame, lambda rows: scipy.sparse.csr_array(np.array(rows))],
    ids=["list", "numpy", "sympy", "pandas", "scipy"],
)
def test_integers_past_float_stay_exact(wrap: Any) -> None:
    big = 2**60
    found = hg.jordan(wrap([[big + 1, 1], [0, big]]))
    assert found.diagonalizable is True
    assert [value.exact for value in found.eigenvalues] == [big + 1, big]


def test_fractions_stay_exact() -> None:
    third = Fraction(1, 3)
    assert hg.jordan([[third, 1], [0, "1/3"]]).diagonalizable is False
    assert hg.jordan([[third, 1], [0, third + Fraction(1, 10**40)]]).diagonalizable is True


def test_a_column_of_floats_does_not_round_one_of_integers() -> None:
    frame = pd.DataFrame({0: [2**60 + 1, 0], 1: [0.5, 0.5]})
    assert hg.jordan(frame).eigenvalues[0].exact == 2**60 + 1


def test_a_frame_keeps_its_labels_and_its_columns_follow_its_rows() -> None:
    frame = pd.DataFrame([[1, 2], [3, 4]], index=["sun", "rain"], columns=["rain", "sun"])
    matrix = hg.Matrix(frame)
    assert matrix.labels == ["sun", "rain"]
    assert matrix.matrix().toarray().tolist() == [[2, 1], [4, 3]]

    numbered = hg.Matrix(pd.read_csv(io.StringIO(",7,5\n5,1,2\n7,3,4\n"), index_col=0))
    assert numbered.labels == ["5", "7"]
    assert numbered.matrix().toarray().tolist() == [[2, 1], [4, 3]]

    assert hg.Matrix(pd.DataFrame(ROWS)).labels == ["1", "2", "3"]
    assert hg.Matrix(pd.DataFrame(ROWS, columns=list("xyz"))).labels == list("xyz")
    assert hg.Matrix(ARRAY, labels=["x", "y", "z"]).labels == list("xyz")


def test_a_frame_of_moves() -> None:
    moves = pd.DataFrame({"from": ["up", "down"], "to": ["down", "up"], "rate": [Fraction(1, 4), 2]})
    matrix = hg.Matrix(moves)
    assert matrix.labels == ["up", "down"]
    assert matrix.matrix().toarray().tolist() == [[-0.25, 2], [0.25, -2]]


def test_symbols_are_parameters() -> None:
    matrix = hg.Matrix(sympy.Matrix([[1 - a, 2 * (b - a) / 3], [0.5 * a, -b]]))
    assert matrix.parameters == ["a", "b"]
    assert matrix.set(a=1).parameters == ["b"]
    assert matrix.set(a=9, b=4).set(a=1).matrix().toarray().tolist() == [[0, 2], [0.5, -4]]
    assert hg.jordan(matrix.set(a=0, b="1/3")).inputs.set == {"a": 0, "b": Fraction(1, 3)}

    with pytest.raises(ValueError, match=r"nor has 'b'; give Matrix.set\(a=VALUE, b=VALUE\)"):
        hg.spectrum(matrix)
    with pytest.raises(ValueError, match="'b'"):
        hg.spectrum(matrix.set(a=1))
    with pytest.raises(ValueError, match="no parameter 'c'"):
        matrix.set(c=1)


def with_an_index_outside() -> Any:
    matrix = scipy.sparse.csr_array(ARRAY)
    matrix.indices[0] = 10**9
    return matrix


BAD = {
    "empty": [],
    "square": [[1, 2], [3]],
    "rows and 3 columns": np.ones((2, 3)),
    "two dimensions": np.ones((2, 2, 2)),
    "not a list": [1, 2],
    "not a matrix": None,
    "row 1, column 2: None is not a number": [[1, None], [3, 4]],
    "finite": np.array([[np.nan]]),
    "complex": np.eye(2) * 1j,
    "is complex": [[1j]],
    "masked": np.ma.masked_equal(ARRAY, 0),
    "digits": [[10**5000]],
    "not supported": sympy.Matrix([[sympy.sin(a)]]),
    "rational coefficients": sympy.Matrix([[sympy.pi * a]]),
    "not a rational number": sympy.Matrix([[sympy.pi]]),
    "no plain name": sympy.Matrix([[sympy.Symbol("1-p")]]),
    "no two alike": pd.DataFrame(ROWS, index=list("xxy")),
    "missing.csv": "missing.csv",
    "limit of a dense matrix": np.broadcast_to(1.0, (10**6, 10**6)),
    "more than": itertools.repeat([1]),
    "limit of a matrix": scipy.sparse.coo_array((10**12, 10**12)),
    "outside|index|indices": with_an_index_outside(),
}


@pytest.mark.parametrize("cause", BAD)
def test_a_bad_matrix_is_refused(cause: str) -> None:
    with pytest.raises(ValueError, match=cause):
        hg.spectrum(BAD[cause])


def test_a_figure_keeps_any_label_or_warns() -> None:
    def figure(label: str) -> hg.Figure:
        return hg.stationary(hg.Matrix([[-1, 2], [1, -2]], labels=[label, "b"])).figure()

    texts = ElementTree.fromstring(figure("a\x1b\uffff<").svg()).itertext()
    assert "a\ufffd\ufffd<" in map(str.strip, texts)
    with pytest.warns(hg.ResultWarning, match="lacks the characters '晴'"):
        figure("晴").png()


@pytest.mark.parametrize(
    ("rows", "columns"),
    [
        (["from A+", "from A", "from A-"], ["to A-", "to A", "to A+"]),
        (["AA", "Aa", "aa"], ["to aa", "to Aa", "to AA"]),
        ([1, 2, 3], [3.0, 2.0, 1.0]),
    ],
)
def test_a_frame_is_read_as_its_csv_is(rows: list[Any], columns: list[Any]) -> None:
    frame = pd.DataFrame(ARRAY[:, ::-1], index=rows, columns=columns)
    for matrix in hg.Matrix(frame), hg.Matrix.parse(frame.to_csv(), labels=True):
        assert matrix.matrix().toarray().tolist() == ROWS
        assert "order of the rows" in str(hg.jordan(matrix).notes)


def test_a_frame_with_a_misspelt_label_is_refused() -> None:
    with pytest.raises(ValueError, match="'cloud' alone, and the columns 'cloudy'"):
        hg.Matrix(pd.DataFrame(ROWS, index=["sun", "cloud", "rain"], columns=["rain", "cloudy", "sun"]))


@pytest.mark.parametrize("name", ["#3", "% idle", "unit #A", "two\nlines"])
def test_a_frame_of_moves_keeps_any_state(name: str) -> None:
    matrix = hg.Matrix(pd.DataFrame({"from": [name, "a"], "to": ["a", "b"], "rate": [1, 2]}))
    assert matrix.labels == [name, "a", "b"]


def test_a_float32_stands_for_its_own_shortest_decimal() -> None:
    single = np.array([[0.3, 0.1, 0], [-0.1, 0.1, 0], [0, 0, 7]], dtype=np.float32)
    mixed_rows = [[*row[:2], int(row[2])] for row in single]
    for data in single, scipy.sparse.csr_array(single), pd.DataFrame(single).astype({2: int}), mixed_rows:
        assert [value.exact for value in hg.jordan(data).eigenvalues] == [7, Fraction(1, 5)]


def test_counts_are_normalized() -> None:
    counts = np.array([[1, 2], [3, 4]])
    moves = pd.DataFrame({"from": [1, 1, 2, 2], "to": [1, 2, 1, 2], "count": [1, 2, 3, 4]})
    matrices = [
        hg.Matrix(counts, normalize=True),
        hg.Matrix(counts.T.tolist(), normalize=True, by="columns"),
        hg.Matrix(moves, normalize=True),
        hg.Matrix.parse("1 2\n3 4", normalize=True),
    ]
    for matrix in matrices:
        assert hg.stationary(matrix, exact=True).exact == [Fraction(9, 23), Fraction(14, 23)]

    with pytest.raises(ValueError, match=r"give Matrix\(\.\.\., normalize=True\)"):
        hg.stationary(counts)
    with pytest.raises(ValueError, match="leave normalize out"):
        hg.Matrix(-counts, normalize=True)
    with pytest.raises(ValueError, match="by is for normalize"):
        hg.Matrix(counts, by="rows")


def test_a_workbook_as_pandas_writes_it(tmp_path: Path) -> None:
    path = tmp_path / "chains.xlsx"
    with pd.ExcelWriter(path) as workbook:
        pd.DataFrame(ROWS, index=list("xyz"), columns=list("xyz")).to_excel(workbook, sheet_name="First")
        pd.DataFrame([[1, pd.Timestamp("2024-01-03")], [2, 3]]).to_excel(workbook, sheet_name="Dated")

    matrix = hg.Matrix(path, sheet="First")
    assert (matrix.labels, matrix.matrix().toarray().tolist()) == (list("xyz"), ROWS)
    with pytest.raises(ValueError, match=r"'First', 'Dated'; give Matrix\(\.\.\., sheet=NAME\)"):
        hg.Matrix(path)
    with pytest.raises(ValueError, match="2024-01-03"):
        hg.Matrix(path, sheet="Dated")


def test_sympy_and_text_give_the_same_formulas() -> None:
    rates = [a * b / (a + b) ** 2, sympy.exp(-a / b) + sympy.sqrt(2) * sympy.log(1 + a), sympy.E ** (a - b)]
    for rate in rates:
        expected = float(rate.subs({a: 2, b: 3}))
        for given in (sympy.Matrix([[rate]]), [[str(rate)]]):
            matrix = hg.Matrix(given).set(b=a + 1).set(a=2)
            assert matrix.matrix()[0, 0] == pytest.approx(expected, rel=1e-15)
    assert hg.spectrum(matrix).inputs.set["a"] == 2
