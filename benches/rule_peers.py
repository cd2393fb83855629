"""Builds the open exclusion process: by Storm, by the Python package, or only by calling its rule on each state.

usage: rule_peers.py JOB SITES

Prints one JSON object with the seconds, without imports, and the number of states.
"""

import itertools
import json
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

State = tuple[int, ...]


def moves(state: State, n: int) -> Iterator[tuple[State, str]]:
    if not state[0]:
        yield (1, *state[1:]), "alpha"
    for k in range(n - 1):
        if state[k] and not state[k + 1]:
            yield (*state[:k], 0, 1, *state[k + 2 :]), "p"
    if state[-1]:
        yield (*state[:-1], 0), "beta"


def storm(n: int) -> tuple[float, int]:
    import stormpy

    lines = ["ctmc", "module sites", *(f"s{k} : bool init false;" for k in range(n))]
    lines += [f"<> s{k} & !s{k + 1} -> 1 : (s{k}'=false) & (s{k + 1}'=true);" for k in range(n - 1)]
    lines += ["<> !s0 -> 0.5 : (s0'=true);", f"<> s{n - 1} -> 0.25 : (s{n - 1}'=false);", "endmodule"]
    with tempfile.TemporaryDirectory() as folder:
        source = Path(folder) / "exclusion.sm"
        source.write_text("\n".join(lines))
        program = stormpy.parse_prism_program(str(source))

    start = time.perf_counter()
    chain = stormpy.build_model(program)
    return time.perf_counter() - start, chain.nr_states


def package(n: int) -> tuple[float, int]:
    import hilbert_galton

    start = time.perf_counter()
    chain = hilbert_galton.Model((0,) * n, moves)(n)
    return time.perf_counter() - start, chain.order


def calls(n: int) -> tuple[float, int]:
    states = list(itertools.product([0, 1], repeat=n))
    start = time.perf_counter()
    for state in states:
        list(moves(state, n))
    return time.perf_counter() - start, len(states)


def main() -> None:
    by_name = {job.__name__: job for job in [storm, package, calls]}
    if len(sys.argv) != 3 or sys.argv[1] not in by_name:
        sys.exit(f"{__doc__}\nJobs: {', '.join(by_name)}")
    seconds, states = by_name[sys.argv[1]](int(sys.argv[2]))
    print(json.dumps({"seconds": seconds, "states": states}))


if __name__ == "__main__":
    main()
