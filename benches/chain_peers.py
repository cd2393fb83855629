"""What hgb is measured against off the board: on the infinite-bin model with all rates 1, and on a small chain.

usage: chain_peers.py JOB SIZE

Prints one JSON object. Its "seconds" leave out start-up and imports.
"""

import itertools
import json
import sys
from collections.abc import Iterator
from typing import Any

import flint
import numpy as np
import scipy.sparse
import scipy.sparse.linalg

from peers import Answer, gap, timed

# A row of the generator times residues of this prime fits 64 bits.
PRIME = 2**55 - 55
# Wiedemann's method stops when so many terms beyond twice the degree fit the recurrence.
SPARE_TERMS = 20
TERMS_PER_ROUND = 50
RING_STATES = 10


def infinite_bin(n: int) -> Any:
    """The generator in CSR form, with integer entries. A state is a word whose zeros open the bins after the first."""
    order = 1 << (n - 1)
    every = np.arange(order, dtype=np.int32)

    # The first ball is in the first bin, so drawing it opens a new one.
    target = every >> 1
    targets = [target]
    for ball in range(1, n):
        # A ball that opens a bin sends the new ball to the bin before. Any other acts as the ball before it does.
        bit = order >> ball
        low_bits = every & (2 * bit - 1)
        target = np.where(every & bit, target, (every ^ low_bits) | bit | (low_bits >> 1))
        targets.append(target)

    values = np.concatenate([np.ones(n * order, dtype=np.int64), np.full(order, -n)])
    rows = np.concatenate([*targets, every])
    return scipy.sparse.csr_array((values, (rows, np.tile(every, n + 1))), shape=(order, order))


def arpack(n: int) -> Answer:
    """One run, for three eigenvalues to 1e-12."""
    start = np.random.default_rng(1).random(1 << (n - 1))
    settings: dict[str, Any] = {"which": "LR", "tol": 1e-12, "return_eigenvectors": False}
    return timed(lambda: gap(scipy.sparse.linalg.eigs(infinite_bin(n).astype(float), 3, v0=start, **settings)))


def ranks(n: int) -> Answer:
    """FLINT factors the characteristic polynomial and finds its roots. Ranks of powers give the largest block."""

    def index(shifted: Any, multiplicity: int) -> int:
        power = shifted
        for exponent in range(1, multiplicity):
            if power.nrows() - power.rank() == multiplicity:
                return exponent
            power *= shifted
        return multiplicity

    def work() -> Answer:
        matrix = infinite_bin(n).toarray()
        _, factors = flint.fmpz_mat(matrix.tolist()).charpoly().factor()
        roots = [root for factor, _ in factors for root in factor.complex_roots()]

        # Every repeated factor is linear.
        identity = np.eye(len(matrix), dtype=int)
        indices = [
            index(flint.nmod_mat((matrix + int(factor[0]) * identity).tolist(), PRIME), multiplicity)
            for factor, multiplicity in factors
            if multiplicity > 1
        ]
        return {"distinct_eigenvalues": len(roots), "largest_block": max(indices)}

    return timed(work)


def probed_powers(matrix: Any, prime: int) -> Iterator[int]:
    """The sums of some entries of v, Av, A²v, … modulo the prime, for a random v."""
    random = np.random.default_rng(0)
    vector = random.integers(prime, size=matrix.shape[0])
    watched = random.integers(matrix.shape[0], size=200)
    while True:
        yield int(vector[watched].sum()) % prime
        vector = matrix @ vector % prime


def minimal_polynomial(matrix: Any) -> Any:
    """Wiedemann's method, by SciPy's products and FLINT's Berlekamp-Massey."""
    sequence = probed_powers(matrix, PRIME)
    terms: list[int] = []
    for _ in range(matrix.shape[0]):
        terms.extend(itertools.islice(sequence, TERMS_PER_ROUND))
        polynomial = flint.fmpz_mod_poly_ctx(PRIME).minpoly(terms)
        if len(terms) >= 2 * polynomial.degree() + SPARE_TERMS:
            break
    return polynomial


def wiedemann(n: int) -> Answer:
    def work() -> Answer:
        _, parts = minimal_polynomial(infinite_bin(n)).factor_squarefree()
        distinct = sum(part.degree() for part, _ in parts)
        return {"distinct_eigenvalues": distinct, "largest_block": max(exponent for _, exponent in parts)}

    return timed(work)


def roots(n: int) -> Answer:
    """The distinct eigenvalues without their blocks, by Wiedemann's method at many primes and FLINT's roots."""

    def square_free_part(matrix: Any, count: int, prime: int) -> list[int]:
        terms = list(itertools.islice(probed_powers(matrix, prime), count))
        minimal = flint.fmpz_mod_poly_ctx(prime).minpoly(terms)
        return [int(coefficient) for coefficient in minimal.radical().coeffs()]

    def work() -> Answer:
        matrix = infinite_bin(n)
        count = 2 * minimal_polynomial(matrix).degree() + SPARE_TERMS

        # Chinese remaindering, until a further prime changes no coefficient.
        lifted: list[int] = []
        modulus = 1
        for prime in filter(lambda number: flint.fmpz(number).is_prime(), range(PRIME, 0, -2)):
            pairs = list(itertools.zip_longest(lifted, square_free_part(matrix, count, prime), fillvalue=0))
            inverse = pow(modulus, -1, prime)
            digits = [((new - old) * inverse + prime // 2) % prime - prime // 2 for old, new in pairs]
            if not any(digits):
                break
            lifted = [old + modulus * digit for (old, _), digit in zip(pairs, digits, strict=True)]
            modulus *= prime
        return {"distinct_eigenvalues": len(flint.fmpz_poly(lifted).complex_roots())}

    return timed(work)


def ring_moves() -> list[tuple[int, int, int, int]]:
    """A chain on a ring, as (from, to, constant, coefficient): each rate is a constant plus a multiple of a."""
    forward = [(state, (state + 1) % RING_STATES, 0, 1 + state % 3) for state in range(RING_STATES)]
    jumps = [(state, (state + 7) % RING_STATES, 1 + state % 4, 0) for state in range(RING_STATES)]
    return forward + jumps


def eigvals_loop(points: int) -> Answer:
    """The gap of that chain for a from 0.1 to 10. The answer has the last."""
    parts = np.zeros((2, RING_STATES, RING_STATES))
    for origin, target, *coefficients in ring_moves():
        parts[:, target, origin] += coefficients
        parts[:, origin, origin] -= coefficients
    constant, slope = parts

    def work() -> Answer:
        gaps = [-np.sort(np.linalg.eigvals(constant + a * slope).real)[-2] for a in np.linspace(0.1, 10, points)]
        return {"gap": gaps[-1]}

    return timed(work)


def main() -> None:
    by_name = {job.__name__: job for job in [arpack, ranks, wiedemann, roots, eigvals_loop]}
    if len(sys.argv) != 3 or sys.argv[1] not in by_name:
        sys.exit(f"{__doc__}\nJobs: {', '.join(by_name)}")
    print(json.dumps(by_name[sys.argv[1]](int(sys.argv[2]))))


if __name__ == "__main__":
    main()
