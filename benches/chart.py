"""The chart of a race: a column for each task, and rows for time, memory and error."""

from pathlib import Path
from typing import Any

from matplotlib.figure import Figure
from matplotlib.ticker import MaxNLocator

from processes import Run
from race import Result

# Okabe and Ito's colours, and a marker for each, so that the runners differ in grey too.
STYLES = [("#0072B2", "o"), ("#D55E00", "s"), ("#009E73", "^")]
# The error axes are linear below this, so that they have room for an exact 0.
LEAST_ERROR = 1e-6


def draw_runner(panels: Any, results: list[Result], place: int, limit: float) -> None:
    colour, marker = STYLES[place]
    style = {"color": colour, "marker": marker, "markersize": 4 + 1.5 * place, "fillstyle": "none" if place else "full"}
    done = [(result.n, result.run) for result in results if isinstance(result.run, Run)]
    judged = [result for result in results if result.error is not None]
    panels[0].plot([n for n, _ in done], [run.seconds for _, run in done], label=results[0].runner, **style)
    panels[1].plot([n for n, _ in done], [run.mebibytes for _, run in done], **style)
    panels[2].plot([result.n for result in judged], [result.error for result in judged], **style)
    if isinstance(results[-1].run, str):
        panels[0].plot([results[-1].n], [limit], color=colour, marker="x", markersize=7)


def draw(results: list[Result], limit: float, path: Path) -> None:
    tasks = list({result.task.name: result.task for result in results}.values())
    figure = Figure(figsize=(12, 8), layout="constrained")
    columns = figure.subplots(3, len(tasks), sharex="col", sharey="row", squeeze=False).T
    for task, panels in zip(tasks, columns, strict=True):
        for place, runner in enumerate(task.runners):
            draw_runner(panels, [r for r in results if r.task is task and r.runner == runner], place, limit)
        panels[0].set(title=task.name, yscale="log")
        panels[0].axhline(limit, color="grey", linestyle=":", linewidth=1)
        panels[0].legend(loc="lower right", frameon=False)
        panels[1].set(yscale="log")
        panels[2].set_yscale("symlog", linthresh=LEAST_ERROR)
        panels[2].set(xlabel="n", ylim=(-0.5 * LEAST_ERROR, 2))
        panels[2].set_title(task.error_name, fontsize="medium")
        panels[2].xaxis.set_major_locator(MaxNLocator(6, integer=True))
        for panel in panels:
            panel.grid(color="0.92")
    for panel, label in zip(columns[0], ["seconds (×: no answer)", "peak memory (MiB)", "error"], strict=True):
        panel.set_ylabel(label)
    figure.savefig(path, dpi=130, metadata={"Software": None})
