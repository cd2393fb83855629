"""What `hgb exceptional` is measured against: FLINT factors the discriminant, and isolates the roots of the factors.

usage: discriminant.py JOB SIZE

Prints one JSON object with the values t ≥ 0 at which eigenvalues meet. It does not find the verdict there.
"""

import json
import math
import sys
from typing import Any

import flint
import numpy as np
from numpy.typing import NDArray

from chain_peers import infinite_bin

# A₀ and A₁ of the generator A₀ + t·A₁.
Pencil = tuple[NDArray[Any], NDArray[Any]]


def exclusion_moves(sites: int) -> list[tuple[int, int, str]]:
    """The exclusion process, in which particles enter and leave at the rate t."""
    moves = []
    last = 1 << (sites - 1)
    for state in range(1 << sites):
        if not state & 1:
            moves.append((state, state | 1, "t"))
        if state & last:
            moves.append((state, state ^ last, "t"))
        moves += [(state, state ^ 3 << site, "1") for site in range(sites - 1) if state >> site & 3 == 1]
    return moves


def exclusion(sites: int) -> Pencil:
    constant, slope = np.zeros((2, 1 << sites, 1 << sites), dtype=int)
    for origin, target, rate in exclusion_moves(sites):
        part = slope if rate == "t" else constant
        part[target, origin] += 1
        part[origin, origin] -= 1
    return constant, slope


def bins(n: int) -> Pencil:
    """The infinite-bin model in x0, with the other rates at 1."""
    states = np.arange(1 << (n - 1))
    slope = -np.eye(len(states), dtype=int)
    slope[states >> 1, states] += 1
    return infinite_bin(n).toarray() - slope, slope


def characteristic_polynomial(constant: NDArray[Any], slope: NDArray[Any]) -> Any:
    """In z and t, by interpolation in t."""
    nodes = range(len(constant) + 1)
    values = flint.fmpz_mat([flint.fmpz_mat((constant + t * slope).tolist()).charpoly().coeffs() for t in nodes])
    coefficients = flint.fmpz_mat([[t**k for k in nodes] for t in nodes]).solve(values)
    terms: dict[tuple[int, ...], Any] = {
        (i, k): coefficients[k, i].p for i in nodes for k in nodes if coefficients[k, i] != 0
    }
    return flint.fmpz_mpoly_ctx.get(("z", "t")).from_dict(terms)


def meetings(pencil: Pencil) -> list[float]:
    _, parts = characteristic_polynomial(*pencil).factor_squarefree()
    distinct: Any = math.prod(part for part, _ in parts)
    discriminant = distinct.discriminant("z")
    by_power = {power: coefficient for (_, power), coefficient in discriminant.to_dict().items()}
    in_t: Any = flint.fmpz_poly([by_power.get(power, 0) for power in range(max(by_power) + 1)])
    _, factors = in_t.factor()

    roots = [root for factor, _ in factors for root, _ in factor.complex_roots()]
    return sorted(float(root.real) for root in roots if root.imag == 0 and root.real >= 0)


def main() -> None:
    by_name = {job.__name__: job for job in [bins, exclusion]}
    if len(sys.argv) != 3 or sys.argv[1] not in by_name:
        sys.exit(f"{__doc__}\nJobs: {', '.join(by_name)}")
    print(json.dumps({"values": meetings(by_name[sys.argv[1]](int(sys.argv[2])))}))


if __name__ == "__main__":
    main()
