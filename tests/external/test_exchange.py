"""Exports in SciPy, NumPy, pandas and pdflatex, and what those write in hgb."""

import json
import subprocess
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import pytest
import scipy.io
import scipy.sparse
import sympy

Hgb = Callable[..., Any]

BOARD = "-n 5 --rates 1/3,1e-20,5/7,1e20,2"


READERS = {
    "mtx": lambda name: scipy.io.mmread(name).toarray(),
    "npz": lambda name: scipy.sparse.load_npz(name).toarray(),
    "npy": np.load,
    "csv": lambda name: pd.read_csv(name, index_col=0).to_numpy(dtype=float),
}
WRITERS = {
    "sparse.mtx": lambda name, a: scipy.io.mmwrite(name, scipy.sparse.coo_array(a)),
    "dense.mtx": scipy.io.mmwrite,
    "csr.npz": lambda name, a: scipy.sparse.save_npz(name, scipy.sparse.csr_array(a)),
    "coo.npz": lambda name, a: scipy.sparse.save_npz(name, scipy.sparse.coo_array(a)),
    "plain.npy": np.save,
    "big-endian.npy": lambda name, a: np.save(name, np.asfortranarray(a.astype(">i2"))),
    "savetxt.txt": np.savetxt,
    "pandas.csv": lambda name, a: pd.DataFrame(a).to_csv(name),
    "no-index.csv": lambda name, a: pd.DataFrame(a).to_csv(name, index=False),
    "german.csv": lambda name, a: pd.DataFrame(a).to_csv(name, sep=";", decimal=",", encoding="utf-16"),
}


@pytest.mark.parametrize("extension", READERS)
@pytest.mark.parametrize("basis", ["states", "fg", "triangular"])
def test_a_matrix_keeps_its_bits(hgb: Hgb, extension: str, basis: str) -> None:
    rows = hgb(f"matrix {BOARD} --basis {basis}")["rows"]
    hgb(f"matrix {BOARD} --basis {basis} -o m.{extension}")
    assert READERS[extension](f"m.{extension}").tolist() == rows


@pytest.mark.parametrize("name", WRITERS)
@pytest.mark.parametrize("mirror", [0, 1, -1])
def test_a_matrix_from_python_is_read(hgb: Hgb, name: str, mirror: int) -> None:
    matrix = np.random.default_rng(3).integers(-4, 5, (6, 6)).astype(float)
    matrix += mirror * matrix.T
    WRITERS[name](name, matrix)
    assert hgb(f"matrix --matrix {name}")["rows"] == matrix.tolist()


def test_labels_and_inputs_come_with_a_matrix(hgb: Hgb) -> None:
    answer = hgb(f"matrix {BOARD}")
    for extension in READERS:
        hgb(f"matrix {BOARD} -o m.{extension}")

    lines = Path("m.mtx").read_text().splitlines()
    comment = "".join(line.removeprefix("% ") for line in lines if line.startswith("% "))
    sidecars = [Path(f"m.{extension}.inputs.json").read_text() for extension in ["npy", "csv"]]
    for text in [comment, np.load("m.npz")["inputs"].item(), *sidecars]:
        assert json.loads(text)["inputs"] == answer["inputs"]
        assert json.loads(text)["labels"] == answer["labels"]

    labels = pd.read_csv("m.csv", index_col=0).index
    states = [[int(part) for part in label.strip("()").split(",")] for label in labels]
    assert states == answer["states"]


@pytest.mark.parametrize(
    ("command", "key", "column"),
    [
        (f"spectrum {BOARD}", "eigenvalues", "re"),
        ("spectrum -n 6 --method dense --threads 1", "eigenvalues", "im"),
        (f"stationary {BOARD}", "states", "probability"),
        ("sweep -n 6 --vary x0=0:1:7 --vary x1=1e-9:1e9:5:log --diagonalizable", "points", "normalized_gap"),
    ],
)
def test_a_table_keeps_its_bits(hgb: Hgb, command: str, key: str, column: str) -> None:
    expected = [row[column] for row in hgb(command)[key]]
    for extension in ["csv", "json", "npy"]:
        hgb(f"{command} -o t.{extension}")

    columns = json.loads(Path("t.npy.inputs.json").read_text())["columns"]
    assert pd.read_csv("t.csv")[column].tolist() == expected
    assert pd.DataFrame(json.loads(Path("t.json").read_text())[key])[column].tolist() == expected
    assert np.load("t.npy")[:, columns.index(column)].tolist() == expected


def test_jordan_blocks_fill_the_order(hgb: Hgb) -> None:
    hgb("jordan -n 12 -o blocks.csv")
    table = pd.read_csv("blocks.csv")
    assert (table["size"] * table["count"]).sum() == 2048


def test_an_exported_chain_is_a_chain_of_the_exported_matrix(hgb: Hgb) -> None:
    hgb("matrix -n 10 -o m.npz")
    hgb("jordan -n 10 --chain 2 -o chain.npy")
    matrix = scipy.sparse.load_npz("m.npz")
    chain = np.load("chain.npy")
    assert chain.shape == (512, 8)
    assert np.linalg.matrix_rank(chain) == 8

    # (M + 3I) takes each vector to the one before it, and the first to 0.
    before = np.column_stack([np.zeros(512), chain[:, :-1]])
    assert np.abs(matrix @ chain + 3 * chain - before).max() <= 1e-12 * np.abs(chain).max()


def test_pdflatex_takes_the_tables_and_the_figures(hgb: Hgb) -> None:
    name = "50% of $x_1 & \\end{document}.csv"
    Path(name).write_text("1/3,1e-20,2,0\n")
    commands = ["matrix", "matrix --symbolic", "blocks --symbolic", "matrix --basis fg", "spectrum", "jordan"]
    commands += ["stationary --exact", "sweep --vary x0=0:1:3 --eigenvalues --diagonalizable", "sample --count 3"]
    for number, command in enumerate(commands):
        hgb(f"{command} -o part{number}.tex --rates-file", name)
    hgb("spectrum -n 8 --plot figure.pdf")

    Path("chain.csv").write_text("from,to,rate\n50% & more,$x_1,k_on/3\n$x_1,50% & more,2λ\n")
    of_chain = "--matrix chain.csv --set k_on=1 --set λ=1/3"
    others = ["spectrum --symbolic --matrix chain.csv", "stationary -n 7 --symbolic"]
    others += [f"{command} {of_chain}" for command in ["matrix", "stationary --exact", "jordan --vectors --exact"]]
    others += ["stationary --symbolic --matrix chain.csv", "stationary --symbolic --model infinite-bin -n 5"]
    others += ["sweep --matrix chain.csv --vary k_on=1:2:2 --vary λ=1:2:2"]
    for command in others:
        hgb(f"{command} -o part{len(commands)}.tex")
        commands.append(command)

    parts = "".join(f"\\input{{part{number}}}\n\n" for number in range(len(commands)))
    body = f"{parts}\\includegraphics{{figure}}\\typeout{{reached the end}}"
    Path("paper.tex").write_text(
        f"\\documentclass{{article}}\\usepackage{{graphicx}}\\begin{{document}}\n{body}\\end{{document}}\n"
    )

    done = subprocess.run(["pdflatex", "-halt-on-error", "-interaction=nonstopmode", "paper"], capture_output=True)
    assert done.returncode == 0 and b"reached the end" in done.stdout, done.stdout.decode(errors="replace")


def test_sympy_reads_the_symbolic_law(hgb: Hgb) -> None:
    values = {f"x{j}": rate for j, rate in enumerate([2, 3, 5, 7, 11, 13])}
    for state in hgb("stationary --rates 2,3,5,7,11,13 --symbolic --exact")["states"]:
        assert sympy.sympify(state["expression"]).subs(values) == sympy.Rational(state["exact"])
