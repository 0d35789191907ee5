"""The figures of Peng et al.: k from 3 to 7. Writes build/plots/."""

import math
from collections.abc import Callable, Sequence
from functools import cache
from pathlib import Path

import time_cap
from algorithms import Run, measure
from database import Database
from datasets import PAPER_GRAPHS, Graph

LIMITS = range(3, 8)
PLOTS = Path(__file__).parents[2] / "build" / "plots"
# The colours differ for colour-blind readers too, and the markers in print.
STYLES = {
    "darc-dv": ("#E69F00", "s"),
    "bur": ("#56B4E9", "v"),
    "bur+": ("#0072B2", "^"),
    "tdb": ("#CC79A7", "D"),
    "tdb+": ("#009E73", "P"),
    "tdb++": ("#D55E00", "o"),
    "auto": ("#000000", "."),
}

Series = Callable[[Graph, str, str], dict[int, Run | None]]


def plot(file: str, series: Series, names: Sequence[str], order: str, *, times: bool) -> None:
    """One panel a graph, and one line an algorithm."""
    import matplotlib
    from matplotlib.figure import Figure
    from matplotlib.lines import Line2D

    # Text stays text and ids do not vary, which keeps the files and their diffs small.
    matplotlib.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "hccc", "font.size": 9})
    figure = Figure(figsize=(9, 5.2), constrained_layout=True)
    legend = {}
    cap_ms = time_cap.SECONDS * 1000
    for graph, panel in zip(PAPER_GRAPHS, figure.subplots(2, 3, sharex=True).flat):
        for name in names:
            colour, marker = STYLES[name]
            runs = series(graph, name, order)
            done = {k: run.solve_ms if times else run.size for k, run in runs.items() if run}
            (legend["auto, effort 0" if name == "auto" else name],) = panel.plot(
                list(done), list(done.values()), color=colour, marker=marker, mfc="none", lw=1
            )
            if len(done) < len(runs):
                # On the top edge, side by side.
                beside = max(runs) + 0.14 * (names.index(name) - (len(names) - 1) / 2)
                top_edge = panel.get_xaxis_transform()
                panel.plot(beside, 1, "x", color=colour, transform=top_edge, clip_on=False)
                legend[time_cap.TIMED_OUT] = Line2D([], [], marker="x", color="grey", ls="")
        panel.set(title=graph.label, xticks=LIMITS, xlim=(LIMITS[0] - 0.4, LIMITS[-1] + 0.4))
        if times:
            panel.set_yscale("log")
            panel.yaxis.set_major_formatter("{x:,g}")
            panel.minorticks_off()
            low, high = panel.get_ylim()
            timed_out = any(None in series(graph, name, order).values() for name in names)
            panel.set_ylim(*whole_decades(low, cap_ms if timed_out else high))
        panel.grid(color="0.92")
    measured = "solve_ms" if times else "Cover size"
    figure.supxlabel("k")
    figure.supylabel(f"{measured}, {order} order")
    figure.get_layout_engine().set(rect=(0, 0, 1, 0.94))
    labels = sorted(legend, key=lambda label: label == time_cap.TIMED_OUT)
    figure.legend([legend[x] for x in labels], labels, loc="upper center", ncol=6, frameon=False)
    PLOTS.mkdir(parents=True, exist_ok=True)
    figure.savefig(PLOTS / file, metadata={"Date": None})
    print(f"![{measured} of {', '.join(names)} in {order} order](plots/{file})\n", flush=True)


def whole_decades(low: float, high: float) -> tuple[float, float]:
    return 10.0 ** math.floor(math.log10(low)), 10.0 ** math.ceil(math.log10(high))


def run(database: Database) -> None:
    @cache
    def series(graph: Graph, name: str, order: str) -> dict[int, Run | None]:
        return time_cap.by_hop_limit(
            LIMITS, lambda k: measure(database, graph, name, k=k, order=order, repeat_seconds=0.1)
        )

    print("\n### k from 3 to 7\n")
    compared = ("darc-dv", "bur", "bur+", "tdb++", "auto")
    plot("hops-time.svg", series, compared, "degree", times=True)
    plot("hops-size.svg", series, compared, "degree", times=False)
    plot("top-down-time.svg", series, ("tdb", "tdb+", "tdb++"), "id", times=True)
