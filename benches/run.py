"""Runs hgb beside its peers, prints the tables of docs/performance.md, and draws its chart.

Needs cargo, GNU time and the packages in benches/requirements.txt.
"""

import argparse
import importlib.metadata
import os
import platform
import tempfile
from pathlib import Path

import chart
import slow_chains
from processes import HERE, Processes, Run
from race import Result, race, tasks_of
from ratios import FULL, QUICK, ratios
from rules import rules
from special_values import special_values

# A ratio needs both its sides, so they get this many seconds.
RATIO_LIMIT = 600


def table(header: list[str], rows: list[list[str]]) -> str:
    rule = ["---"] * len(header)
    return "".join(f"| {' | '.join(row)} |\n" for row in [header, rule, *rows])


def cell(result: Result | None) -> str:
    if result is None:
        return ""
    if not isinstance(result.run, Run):
        return result.run
    error = "–" if result.error is None else f"{result.error:.2g}"
    return f"{result.run.seconds:.3g} s, {result.run.mebibytes:.0f} MiB, {error}"


def race_tables(results: list[Result]) -> str:
    found = {(result.task.name, result.runner, result.n): result for result in results}

    sections = []
    for task in tasks_of(results):
        rows = []
        for n in task.sizes:
            cells = [cell(found.get((task.name, runner, n))) for runner in task.runners]
            if any(cells):
                rows.append([str(n), *cells])

        body = table(["n", *task.runners], rows)
        sections.append(f"### {task.name}\n\nTime, peak memory, and {task.error_name}.\n\n{body}")
    return "\n".join(sections)


def main() -> None:
    parser = argparse.ArgumentParser(description=__doc__)
    parser.add_argument("--quick", action="store_true", help="small n only, to see that everything runs")
    parser.add_argument("--only", choices=["ratios", "slow", "special", "rules", "peers"], help="one of the parts")
    parser.add_argument("--rounds", type=int, default=3, help="how often the ratios are measured (default: 3)")
    parser.add_argument("--limit", type=float, default=20, help="seconds for one process beside a peer (default: 20)")
    parser.add_argument("--chart", type=Path, default=HERE.parent / "target" / "peers.png", help="where the chart goes")
    options = parser.parse_args()

    versions = [f"{name} {importlib.metadata.version(name)}" for name in ["numpy", "scipy", "sympy", "python-flint"]]
    print(f"{os.cpu_count()} cores, {platform.machine()}; {', '.join(versions)}\n")

    with tempfile.TemporaryDirectory() as folder:
        processes = Processes(Path(folder), RATIO_LIMIT)
        header = ["Work", "Seconds", "MiB", "Divided by", "Its seconds", "Ratio"]
        if options.only in (None, "ratios"):
            sizes, rounds = (QUICK, 1) if options.quick else (FULL, options.rounds)
            print(table(header, ratios(processes, sizes, rounds)), flush=True)
        if options.only in (None, "slow"):
            print(table(header, slow_chains.rows(processes, options.quick)), flush=True)
        if options.only in (None, "special"):
            header = ["Work", "Points", "Seconds", "FLINT's seconds", "Times faster"]
            print(table(header, special_values(processes, options.quick)), flush=True)
        if options.only in (None, "rules"):
            print(table(["Work", "Measure", "Divided by", "Ratio"], rules(processes, options.quick)), flush=True)
        if options.only in (None, "peers"):
            processes.limit = options.limit
            results = list(race(processes, 2 if options.quick else None))
            print(race_tables(results))
            options.chart.parent.mkdir(parents=True, exist_ok=True)
            chart.draw(results, options.limit, options.chart)


if __name__ == "__main__":
    main()
