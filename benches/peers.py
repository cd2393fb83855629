"""What hgb is measured against, on M_n with all rates 1.

usage: peers.py JOB N [FILE]

Prints one JSON object. Its "seconds" leave out start-up and imports.
"""

import itertools
import json
import os
import resource
import statistics
import sys
import tempfile
import time
from collections import Counter
from collections.abc import Callable
from pathlib import Path
from typing import Any

import numpy as np
import scipy.io
import scipy.linalg
import scipy.sparse
import scipy.sparse.linalg
from numpy.typing import NDArray

Answer = dict[str, Any]
Complex = NDArray[np.complex128]

PRIME = 2**31 - 1
# Below this, a dense SVD of M_n has too few right digits to judge by.
LEAST_SINGULAR_VALUE = 1e-11
# One in so many points of the grid gets a dense SVD. It is prime to the length of a row.
SVD_STRIDE = 23


def generator(n: int) -> Any:
    """M_n in CSC form, from triplets, with one vectorized pass for each move."""
    order = 1 << (n - 1)
    every = np.arange(order, dtype=np.int32)
    targets, origins, outflow = [every >> 1], [every], np.ones(order)
    movers, unused = every, every ^ (order - 1)
    for _ in range(1, n):
        has_zero = unused > 0
        movers, unused = movers[has_zero], unused[has_zero]
        top = np.left_shift(1, np.frexp(unused)[1] - 1, dtype=np.int32)
        low_bits = movers & (2 * top - 1)
        targets.append((movers ^ low_bits) | top | (low_bits >> 1))
        origins.append(movers)
        outflow[movers] += 1
        unused = unused ^ top
    values = np.concatenate([np.ones(sum(map(len, origins))), -outflow])
    rows, columns = np.concatenate([*targets, every]), np.concatenate([*origins, every])
    return scipy.sparse.csc_array((values, (rows, columns)), shape=(order, order))


def timed(work: Callable[[], Answer | None]) -> Answer:
    start = time.perf_counter()
    answer = work() or {}
    return {"seconds": time.perf_counter() - start, **answer}


def assemble(n: int) -> Answer:
    runs = [timed(lambda: {"entries": generator(n).nnz}) for _ in range(5 if n <= 20 else 1)]
    return {"seconds": statistics.median(run["seconds"] for run in runs)}


def gap(eigenvalues: Any) -> Answer:
    return {"gap": -sorted(eigenvalues.real)[-2]}


def lapack(n: int) -> Answer:
    return timed(lambda: gap(np.linalg.eigvals(generator(n).toarray())))


def arpack(n: int) -> Answer:
    """At its default tolerance ARPACK does not converge, so it gets a loose one and a large basis."""
    start = np.random.default_rng(1).random(1 << (n - 1))
    settings: dict[str, Any] = {"which": "LR", "tol": 1e-4, "ncv": min(40, len(start)), "return_eigenvectors": False}
    return timed(lambda: gap(scipy.sparse.linalg.eigs(generator(n), 3, v0=start, **settings)))


def sympy_jordan(n: int) -> Answer:
    import sympy

    def work() -> Answer:
        form = sympy.Matrix(generator(n).toarray().astype(int)).jordan_form(calc_transform=False)
        blocks = Counter((int(block[0, 0]), block.rows) for block in form.get_diag_blocks())
        return {"blocks": [[value, size, count] for (value, size), count in blocks.items()]}

    return timed(work)


def flint_ranks(n: int) -> Answer:
    """Ranks of powers modulo a prime. It is told the eigenvalues."""
    import flint

    def blocks_at(value: int, matrix: NDArray[np.int64]) -> list[list[int]]:
        shifted = flint.nmod_mat((matrix - value * np.eye(len(matrix), dtype=int)).tolist(), PRIME)
        power, ranks = shifted, [len(matrix), shifted.rank()]
        while ranks[-1] < ranks[-2]:
            power *= shifted
            ranks.append(power.rank())
        weyr = [above - below for above, below in itertools.pairwise(ranks)]
        return [[value, size, a - b] for size, (a, b) in enumerate(itertools.pairwise(weyr), 1) if a > b]

    def work() -> Answer:
        matrix = generator(n).toarray().astype(int)
        return {"blocks": [block for value in [0, *range(-n, -1)] for block in blocks_at(value, matrix)]}

    return timed(work)


def grid(n: int) -> list[complex]:
    return [complex(re, im) for im in np.linspace(0.1, 3, 20) for re in np.linspace(-n - 1, 1, 40)]


def inverse_lanczos(triangle: Complex, start: Complex) -> float:
    """The least singular value of an upper triangular matrix, to about three digits."""
    basis = [np.zeros_like(start), start / np.linalg.norm(start)]
    diagonal: list[float] = []
    beside, ritz = [0.0], [0.0]
    while len(diagonal) < 99:
        image: Any = scipy.linalg.solve_triangular(triangle, basis[1], trans="C", check_finite=False)
        image = scipy.linalg.solve_triangular(triangle, image, check_finite=False) - beside[-1] * basis[0]
        diagonal.append(float(np.vdot(basis[1], image).real))
        image -= diagonal[-1] * basis[1]
        ritz.append(scipy.linalg.eigvalsh_tridiagonal(diagonal, beside[1:])[-1])
        beside.append(float(np.linalg.norm(image)))
        if beside[-1] == 0 or abs(ritz[-1] - ritz[-2]) < 1e-3 * ritz[-1]:
            break
        basis = [basis[1], image / beside[-1]]
    return float(1 / np.sqrt(ritz[-1]))


def pseudospectrum(n: int) -> Answer:
    """The method of EigTool: one Schur form, and inverse Lanczos at each point."""

    def work() -> Answer:
        real_form, vectors = scipy.linalg.schur(generator(n).toarray())
        triangle: Any = np.asfortranarray(scipy.linalg.rsf2csf(real_form, vectors)[0])
        eigenvalues, values = np.diag(triangle).copy(), []
        start = np.random.default_rng(0).standard_normal(len(triangle)).astype(np.complex128)
        for z in grid(n):
            triangle[np.diag_indices_from(triangle)] = eigenvalues - z
            values.append(inverse_lanczos(triangle, start))
        return {"sigma_min": values}

    return timed(work)


def dense_svd(n: int) -> Answer:
    """The reference for pseudospectra: pairs of a point's place in the grid and its value."""
    matrix, points = generator(n).toarray(), list(enumerate(grid(n)))[::SVD_STRIDE]
    pairs = [(at, scipy.linalg.svdvals(z * np.eye(len(matrix)) - matrix)[-1]) for at, z in points]
    return {"reference": [pair for pair in pairs if pair[1] > LEAST_SINGULAR_VALUE]}


def matrix_market(n: int) -> Answer:
    matrix = generator(n)
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "m.mtx")
        write = timed(lambda: scipy.io.mmwrite(path, matrix, symmetry="general"))
        read = timed(lambda: {"shape": scipy.io.mmread(path).shape})
    return {"seconds": read["seconds"], "read": read["seconds"], "write": write["seconds"]}


def difference(n: int) -> Answer:
    """How far the matrix in FILE is from ours."""
    return {"largest": float(abs(scipy.sparse.load_npz(sys.argv[3]) - generator(n)).max())}


JOBS = [assemble, lapack, arpack, sympy_jordan, flint_ranks, pseudospectrum, dense_svd, matrix_market, difference]

if __name__ == "__main__":
    by_name = {job.__name__: job for job in JOBS}
    if len(sys.argv) < 3 or sys.argv[1] not in by_name:
        sys.exit(f"{__doc__}\nJobs: {', '.join(by_name)}")
    # A peer that outgrows the machine must fail, rather than make it swap.
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE")
    resource.setrlimit(resource.RLIMIT_DATA, (memory // 2, resource.getrlimit(resource.RLIMIT_DATA)[1]))
    print(json.dumps(by_name[sys.argv[1]](int(sys.argv[2]))))
