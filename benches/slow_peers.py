"""Large slow chains, and what a practised SciPy user would do with them.

usage: slow_peers.py gap|law FILE.npz

Prints one JSON object. Its "seconds" leave out start-up, imports and reading.
"""

import json
import sys
from typing import Any

import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from peers import Answer, timed


def generator(order: int, sources: Any, targets: Any, rates: Any) -> Any:
    moves = scipy.sparse.csc_array((rates, (targets, sources)), shape=(order, order))
    return (moves - scipy.sparse.diags_array(moves.sum(axis=0))).tocsc()


def both_ways(children: Any, parents: Any, up: float, down: float) -> Any:
    rates = np.repeat([up, down], len(children))
    return generator(len(children) + 1, np.r_[parents, children], np.r_[children, parents], rates)


def queue(order: int) -> Any:
    return both_ways(np.arange(1, order), np.arange(order - 1), 0.9, 1.0)


def tree(order: int) -> Any:
    """A walk on a binary tree."""
    return both_ways(np.arange(1, order), np.arange(order - 1) // 2, 1.0, 1.0)


def tandem(side: int) -> Any:
    """Two queues in a row, with all rates 1. It is not reversible."""
    first, second = np.divmod(np.arange(side * side), side)
    new_first = np.r_[first + 1, first - 1, first]
    new_second = np.r_[second, second + 1, second - 1]
    fits = (np.minimum(new_first, new_second) >= 0) & (np.maximum(new_first, new_second) < side)
    sources = np.tile(np.arange(side * side), 3)[fits]
    return generator(side * side, sources, (new_first * side + new_second)[fits], np.ones(len(sources)))


def gap(matrix: Any) -> Answer:
    """From the six eigenvalues nearest to 0, which need not be the rightmost."""
    found = scipy.sparse.linalg.eigs(matrix, k=6, sigma=1e-10, return_eigenvectors=False)
    return {"gap": -np.sort(found.real)[-2]}


def law(matrix: Any) -> Answer:
    others = scipy.sparse.linalg.splu(matrix[1:, 1:]).solve(-matrix[1:, [0]].toarray())
    return {"first_probability": 1 / (1 + others.sum())}


def main() -> None:
    by_name = {job.__name__: job for job in [gap, law]}
    if len(sys.argv) != 3 or sys.argv[1] not in by_name:
        sys.exit(__doc__)
    matrix = scipy.sparse.load_npz(sys.argv[2])
    print(json.dumps(timed(lambda: by_name[sys.argv[1]](matrix))))


if __name__ == "__main__":
    main()
