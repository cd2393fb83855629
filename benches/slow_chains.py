"""The gaps and laws of large slow chains, beside SciPy's sparse LU, as ratios within one run."""

import math
import sys
from typing import Any

import scipy.sparse

from processes import HERE, Processes, Run
from slow_peers import queue, tandem, tree


def rows(processes: Processes, is_quick: bool) -> list[list[str]]:
    """Rows as those of `ratios`. Each answer must be SciPy's."""
    shrink = 5 if is_quick else 1
    order, gap_side, law_side = 200_000 // shrink**2, 300 // shrink, 450 // shrink

    def hgb(arguments: str, matrix: Any) -> Run:
        scipy.sparse.save_npz(processes.folder / "slow.npz", matrix, compressed=False)
        return processes.hgb(f"{arguments} --matrix slow.npz")

    def peer(job: str) -> Run:
        return processes.run([sys.executable, str(HERE / "slow_peers.py"), job, "slow.npz"])

    def row(title: str, own: Run, against: str, other: Run) -> list[str]:
        measures = [f"{own.seconds:.3g}", f"{own.mebibytes:.0f}"]
        return [title, *measures, against, f"{other.seconds:.3g}", f"{own.seconds / other.seconds:.3g}"]

    def check(own: float, other: float) -> None:
        if not math.isclose(own, other, rel_tol=1e-6):
            sys.exit(f"hgb has {own}, and SciPy {other}")

    found = []
    for name, matrix in [("a tree", tree(order)), ("a tandem queue", tandem(gap_side))]:
        own, other = hgb("spectrum --count 6", matrix), peer("gap")
        check(own.answer["gap"], other.answer["gap"])
        found.append(row(f"Gap of {name}, {matrix.shape[0]:,} states", own, "SciPy's shift and invert", other))

    own, other = hgb("stationary --state 1", tandem(law_side)), peer("law")
    check(own.answer["states"][0]["probability"], other.answer["first_probability"])
    found.append(row(f"Law of a tandem queue, {law_side**2:,} states", own, "SciPy's sparse LU", other))

    long, short = (hgb("spectrum --count 6", queue(size)) for size in [order, order // 10])
    found.append(row(f"Gap of a queue, {order:,} states", long, f"A tenth of it, in {short.mebibytes:.0f} MiB", short))
    return found
