"""Building the exclusion process from its rule, beside Storm and beside the rule alone."""

import importlib.util
import sys

from processes import HERE, Processes, Run


def rules(processes: Processes, is_quick: bool) -> list[list[str]]:
    """Rows of the work, its measure, what that is divided by, and the ratio."""
    sites, most_sites = (8, 10) if is_quick else (18, 21)

    def peer(job: str) -> Run:
        run = processes.run([sys.executable, str(HERE / "rule_peers.py"), job, str(sites)])
        if run.answer["states"] != 1 << sites:
            sys.exit(f"{job} found another number of states")
        return run

    def row(language: str, ours: Run, against: str, theirs: Run) -> list[str]:
        ratio = ours.seconds / theirs.seconds
        work = f"{sites} sites, in {language}"
        return [work, f"{ours.seconds:.3g} s", f"{against}, {theirs.seconds:.3g} s", f"{ratio:.3g}"]

    rows = [row("Rust", processes.kernel("rule", sites), "Storm", peer("storm"))]
    if importlib.util.find_spec("hilbert_galton"):
        rows.append(row("Python", peer("package"), "Calling the rule on each state", peer("calls")))

    moves = (most_sites + 3) << (most_sites - 2)
    mebibytes = processes.kernel("rule", most_sites).mebibytes
    work = f"Peak bytes, with the states and their labels, {most_sites} sites"
    return [*rows, [work, f"{mebibytes:.0f} MiB", f"{moves:,} moves", f"{mebibytes * 2**20 / moves:.3g}"]]
