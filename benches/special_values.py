"""`hgb exceptional` beside a script that factors the discriminant, each as a whole process."""

import math
import sys

from discriminant import exclusion_moves
from processes import Processes


def special_values(processes: Processes, is_quick: bool) -> list[list[str]]:
    """Rows of the work, the number of points, both times, and how many times faster hgb is."""
    n, sites = (5, 3) if is_quick else (7, 5)
    moves = [f"s{origin},s{target},{rate}\n" for origin, target, rate in exclusion_moves(sites)]
    (processes.folder / "exclusion.csv").write_text("from,to,rate\n" + "".join(moves))

    rows = []
    for title, arguments, job, size in [
        (f"Infinite-bin model in x0, n = {n}", f"--model infinite-bin -n {n} --vary x0", "bins", n),
        (f"Exclusion process, {sites} sites, α = β", "--matrix exclusion.csv", "exclusion", sites),
    ]:
        ours = processes.hgb(f"exceptional {arguments}")
        theirs = processes.discriminant(job, size)

        # The discriminant does not see a block that breaks where no eigenvalues meet.
        values = [point["value"] for point in ours.answer["points"] if point["kind"] != "block_breaks"]
        expected = theirs.answer["values"]
        if len(values) != len(expected) or not all(map(math.isclose, values, expected)):
            sys.exit(f"{title}: the points differ from the peer's")

        times = [ours.seconds, theirs.seconds, theirs.seconds / ours.seconds]
        rows.append([title, str(len(values)), *(f"{time:.3g}" for time in times)])
    return rows
