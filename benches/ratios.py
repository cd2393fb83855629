"""Whole commands beside a peer or beside each other, as ratios within one run."""

import math
import random
import statistics
import sys
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from chain_peers import ring_moves
from processes import Processes, Run
from race import pseudospectrum_arguments


@dataclass(frozen=True)
class Sizes:
    main: int
    dense: int
    sweep_side: int
    law: int


FULL = Sizes(main=20, dense=12, sweep_side=1000, law=6)
QUICK = Sizes(main=12, dense=7, sweep_side=30, law=4)

# A job that takes longer than this, in seconds, runs in the first round only.
LONG_JOB = 8
BRANCHES = 64
BRANCH_SWEEP = "sweep --matrix branches.csv --vary a=0.1:10:200 --eigenvalues -o branches-out.csv"


def entries(n: int) -> int:
    return (n + 3) * (1 << (n - 2)) - 1


def write_chains(folder: Path, moves: int) -> None:
    """The ring of `chain_peers`, a chain with many branches, and lists of so many moves and of a quarter of them."""
    rows = [f"{origin},{target},{constant} + {slope}*a\n" for origin, target, constant, slope in ring_moves()]
    (folder / "ring.csv").write_text("from,to,rate\n" + "".join(rows))

    # Its 64 eigenvalues are simple, and many become pairs or turn real as a varies.
    rates = random.Random(0)
    rows = [
        f"{state},{(state + jump) % BRANCHES},{rates.randint(1, 99)}/10{factor}\n"
        for state in range(BRANCHES)
        for jump, factor in [(1, "*a"), (-1, ""), (7, "")]
    ]
    (folder / "branches.csv").write_text("from,to,rate\n" + "".join(rows))

    for name, count in [("long.csv", moves), ("short.csv", moves // 4)]:
        states = count // 4
        rows = [f"s{k % states},s{(7 * k + 1 + k // states) % states},{1 + k % 9}.5\n" for k in range(count)]
        (folder / name).write_text("from,to,rate\n" + "".join(rows))


def jobs(processes: Processes, sizes: Sizes) -> dict[str, Callable[[], Run]]:
    n = sizes.main
    side = sizes.sweep_side
    points = side * side // 10

    def hgb(arguments: str) -> Callable[[], Run]:
        return lambda: processes.hgb(arguments)

    def kernel(job: str, balls: int = n) -> Callable[[], Run]:
        return lambda: processes.kernel(job, balls)

    def chain_peer(job: str, size: int) -> Callable[[], Run]:
        return lambda: processes.chain_peer(job, size)

    return {
        "scipy": lambda: processes.peer("assemble", n),
        **{job: kernel(job) for job in ["assemble", "fill-huge-pages", "write-mtx", "read-mtx"]},
        "scipy mtx": lambda: processes.peer("matrix_market", n),
        "report": hgb(f"report -n {n}"),
        "jordan": hgb(f"jordan -n {n}"),
        "jordan larger": hgb(f"jordan -n {n + 4}"),
        "jordan largest": hgb(f"jordan -n {n + 8}"),
        "blocks": hgb(f"jordan -n {n + 6}"),
        "one thread": hgb(f"jordan -n {n + 6} --threads 1"),
        "deflation": hgb(f"spectrum -n {n + 6}"),
        "forms": hgb(f"spectrum --symbolic -n {n + 6}"),
        "sweep": hgb(f"sweep -n {n} --vary x0=0:2:{side} --vary x1=0.01:100:{side}:log -o sweep.csv"),
        "law": hgb(f"stationary -n {n} -o law.npy"),
        "samples": hgb(f"sample -n {n} --count {side * side} -o samples.csv"),
        "mixing": hgb(f"mixing -n {n}"),
        "lapack": lambda: processes.peer("lapack", sizes.dense),
        "dense": hgb(f"spectrum -n {sizes.dense} --method dense"),
        "staircase": hgb(f"jordan -n {sizes.dense - 2} --method staircase"),
        "scipy contours": lambda: processes.peer("pseudospectrum", sizes.dense - 1),
        "contours": hgb(pseudospectrum_arguments(sizes.dense - 1)),
        "ranks": chain_peer("ranks", sizes.dense - 2),
        "bin blocks": hgb(f"jordan --model infinite-bin -n {sizes.dense - 2}"),
        "bin blocks larger": hgb(f"jordan --model infinite-bin -n {sizes.dense}"),
        "roots": chain_peer("roots", sizes.dense),
        "bin forms": hgb(f"spectrum --symbolic --model infinite-bin -n {sizes.dense}"),
        "wiedemann smaller": chain_peer("wiedemann", n - 2),
        "bin verdict smaller": hgb(f"jordan --model infinite-bin -n {n - 2}"),
        "wiedemann": chain_peer("wiedemann", n),
        "bin verdict": hgb(f"jordan --model infinite-bin -n {n}"),
        "arpack": chain_peer("arpack", n),
        "bin gap": hgb(f"spectrum --model infinite-bin -n {n} --method krylov"),
        "bin law smaller": hgb(f"stationary --symbolic --model infinite-bin -n {sizes.law - 1}"),
        "bin law": hgb(f"stationary --symbolic --model infinite-bin -n {sizes.law}"),
        "eigvals loop": chain_peer("eigvals_loop", points),
        "chain sweep": hgb(f"sweep --matrix ring.csv --vary a=0.1:10:{points} -o ring-gaps.csv"),
        "sorted sweep": hgb(BRANCH_SWEEP),
        "tracked sweep": hgb(f"{BRANCH_SWEEP} --track"),
        "short list": hgb("matrix --matrix short.csv"),
        "long list": hgb("matrix --matrix long.csv"),
    }


def check_answers(runs: dict[str, Run], folder: Path) -> None:
    """Both sides of a ratio must have found the same."""
    if not runs["staircase"].answer["agrees_with_exact"]:
        sys.exit("the floating-point staircase differs from the exact route")

    for ours, theirs in [("bin blocks", "ranks"), ("bin verdict", "wiedemann")]:
        for key in ["largest_block", "distinct_eigenvalues"]:
            if runs[ours].answer[key] != runs[theirs].answer[key]:
                sys.exit(f"{ours}: {key} differs from the peer's")

    if runs["bin blocks larger"].answer["distinct_eigenvalues"] != runs["roots"].answer["distinct_eigenvalues"]:
        sys.exit("the number of distinct eigenvalues differs from the peer's")

    last_row = (folder / "ring-gaps.csv").read_text().splitlines()[-1]
    for gap, theirs in [(runs["bin gap"].answer["gap"], "arpack"), (float(last_row.split(",")[1]), "eigvals loop")]:
        if not math.isclose(gap, runs[theirs].answer["gap"], rel_tol=1e-8):
            sys.exit(f"the gap differs from that of {theirs}")


def measure(processes: Processes, sizes: Sizes, rounds: int) -> tuple[dict[str, float], dict[str, float]]:
    """The median seconds and the peak memory of each job. The jobs take turns, so all meet the same noise."""
    write_chains(processes.folder, sizes.sweep_side**2)
    work = jobs(processes, sizes)
    runs: dict[str, list[Run]] = {name: [] for name in work}
    for number in range(rounds):
        print(f"Ratios: round {number + 1} of {rounds}", file=sys.stderr)
        for name, job in work.items():
            if number == 0 or runs[name][0].seconds < LONG_JOB:
                runs[name].append(job())
    check_answers({name: own[0] for name, own in runs.items()}, processes.folder)

    seconds = {name: statistics.median(run.seconds for run in own) for name, own in runs.items()}
    for direction in ["write", "read"]:
        seconds[direction] = statistics.median(run.answer[direction] for run in runs["scipy mtx"])
    memory = {name: max(run.mebibytes for run in own) for name, own in runs.items()}
    return seconds, memory


def ratios(processes: Processes, sizes: Sizes, rounds: int) -> list[list[str]]:
    """Rows of the work, its time and memory, what it is divided by with that time, and the ratio."""
    seconds, memory = measure(processes, sizes, rounds)

    def row(title: str, job: str, against: str, below: float) -> list[str]:
        ratio = seconds[job] / below
        return [title, f"{seconds[job]:.3g}", f"{memory[job]:.0f}", against, f"{below:.3g}", f"{ratio:.3g}"]

    def alone(title: str, job: str) -> list[str]:
        """For work that no peer does."""
        return [title, f"{seconds[job]:.3g}", f"{memory[job]:.0f}", "", "", ""]

    n = sizes.main
    dense = sizes.dense
    side = sizes.sweep_side
    scipy = (f"SciPy's assembly of M_{n}", seconds["scipy"])
    lapack = (f"LAPACK at n = {dense}", seconds["lapack"])
    per_entry = seconds["jordan"] * entries(n + 8) / entries(n)

    return [
        row(f"Sparse assembly, n = {n}", "assemble", *scipy),
        row("The same", "assemble", "Filling as much fresh memory", seconds["fill-huge-pages"]),
        row(f"`report -n {n}`", "report", *scipy),
        alone(f"`jordan -n {n}`", "jordan"),
        alone(f"`jordan -n {n + 4}`", "jordan larger"),
        row(f"`jordan -n {n + 8}`", "jordan largest", f"As many entries at the pace of n = {n}", per_entry),
        row(f"`jordan -n {n + 6} --threads 1`", "one thread", "All threads", seconds["blocks"]),
        row(f"`spectrum -n {n + 6}`", "deflation", f"`jordan -n {n + 6}`", seconds["blocks"]),
        row(f"`spectrum --symbolic -n {n + 6}`", "forms", f"`spectrum -n {n + 6}`", seconds["deflation"]),
        alone(f"`sweep`, {side} × {side}, to CSV", "sweep"),
        alone(f"`stationary -n {n}`, to `.npy`", "law"),
        alone(f"`sample`, {side * side:,} draws, to CSV", "samples"),
        alone(f"`mixing -n {n}`", "mixing"),
        row(f"`spectrum -n {dense} --method dense`", "dense", *lapack),
        alone(f"`jordan -n {dense - 2} --method staircase`", "staircase"),
        row(f"`pseudospectrum -n {dense - 1}`, 40 × 20", "contours", "SciPy's", seconds["scipy contours"]),
        row(f"Writing `.mtx`, n = {n}", "write-mtx", "SciPy's `mmwrite`", seconds["write"]),
        row(f"Reading `.mtx`, n = {n}", "read-mtx", "SciPy's `mmread`", seconds["read"]),
        row(f"Infinite-bin blocks, n = {dense - 2}", "bin blocks", "FLINT's factors and ranks", seconds["ranks"]),
        row(f"Infinite-bin blocks, n = {dense}", "bin blocks larger", "The eigenvalues alone", seconds["roots"]),
        alone(f"Infinite-bin eigenvalues as formulas, n = {dense}", "bin forms"),
        row(f"Infinite-bin verdict, n = {n - 2}", "bin verdict smaller", "Wiedemann", seconds["wiedemann smaller"]),
        row(f"Infinite-bin verdict, n = {n}", "bin verdict", "Wiedemann", seconds["wiedemann"]),
        row(f"Infinite-bin gap, n = {n}, with its error", "bin gap", "One run of ARPACK", seconds["arpack"]),
        alone(f"Infinite-bin law as formulas, n = {sizes.law - 1}", "bin law smaller"),
        alone(f"Infinite-bin law as formulas, n = {sizes.law}", "bin law"),
        row(f"`sweep` of 10 states, {side * side // 10:,} points", "chain sweep", "NumPy", seconds["eigvals loop"]),
        row(f"`sweep --track`, {BRANCHES} branches, 200 points", "tracked sweep", "Untracked", seconds["sorted sweep"]),
        row(f"Reading {side * side:,} moves", "long list", "Four times a quarter of them", 4 * seconds["short list"]),
    ]
