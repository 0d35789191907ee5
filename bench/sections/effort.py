"""Cover size against time as the effort rises. Also draws build/plots/effort.svg."""

import math
from pathlib import Path

import report
from database import Database
from datasets import ALL_GRAPHS

EFFORTS = (0, 1, 3, 10, 27)
PLOT = Path(__file__).parents[2] / "build" / "plots" / "effort.svg"
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7", "#e69f00", "#56b4e9", "#333333", "#882255", "#999933")
LEFT, RIGHT, TOP, BOTTOM = 60, 560, 20, 300

# Milliseconds, and percent above the best known size.
Curve = list[tuple[float, float]]


def plot(curves: dict[str, Curve]) -> str:
    """Time is logarithmic. Size is on a square root scale, which keeps small differences apart."""
    points = [point for curve in curves.values() for point in curve]
    first = math.floor(math.log10(min(ms for ms, _ in points)))
    last = max(first + 1, math.ceil(math.log10(max(ms for ms, _ in points))))

    def root(percent: float) -> float:
        return math.copysign(math.sqrt(abs(percent)), percent)

    low = root(min(-0.1, *(percent for _, percent in points))) - 0.1
    high = root(max(1.0, *(percent for _, percent in points))) + 0.1

    def x(ms: float) -> float:
        return round(LEFT + (RIGHT - LEFT) * (math.log10(ms) - first) / (last - first), 1)

    def y(percent: float) -> float:
        return round(BOTTOM - (BOTTOM - TOP) * (root(percent) - low) / (high - low), 1)

    parts = [
        '<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 640 350" font-family="sans-serif" font-size="12">',
        "<title>Cover size against time</title>",
        '<rect width="640" height="350" fill="white"/>',
        f'<text x="{(LEFT + RIGHT) // 2}" y="340" text-anchor="middle">time of the call, ms</text>',
        '<text transform="translate(14 160) rotate(-90)" text-anchor="middle">size above the best known</text>',
    ]
    for ms in (10.0**power for power in range(first, last + 1)):
        parts.append(f'<path d="M{x(ms)} {TOP}V{BOTTOM}" stroke="#ddd"/>')
        parts.append(f'<text x="{x(ms)}" y="{BOTTOM + 16}" text-anchor="middle">{ms:,g}</text>')
    for tick in (t for t in (-1, -0.25, 0, 0.25, 1, 2, 5, 10, 20) if low <= root(t) <= high):
        parts.append(f'<path d="M{LEFT} {y(tick)}H{RIGHT}" stroke="{"#ddd" if tick else "#888"}"/>')
        parts.append(f'<text x="{LEFT - 6}" y="{y(tick)}" dy="4" text-anchor="end">{tick:g}%</text>')
    for row, ((label, curve), colour) in enumerate(zip(curves.items(), COLOURS, strict=True)):
        line = " ".join(f"{x(ms)},{y(percent)}" for ms, percent in curve)
        parts.append(f'<polyline points="{line}" fill="none" stroke="{colour}" stroke-width="2"/>')
        parts += (f'<circle cx="{x(ms)}" cy="{y(percent)}" r="3" fill="{colour}"/>' for ms, percent in curve)
        parts.append(f'<text x="{RIGHT + 16}" y="{TOP + 12 + 18 * row}" fill="{colour}">{label}</text>')
    return "\n".join([*parts, "</svg>\n"])


def run(database: Database) -> None:
    rows: list[list[object]] = []
    curves: dict[str, Curve] = {}
    never_worse = True
    for graph in ALL_GRAPHS:
        table = database.graph(graph.file)
        runs = []
        for effort in EFFORTS:
            ms = database.milliseconds(f"""SELECT hccc_cover('{table}', 5, options => '{{"effort": {effort}}}')""")
            runs.append((ms, database.cursor.rowcount))
        never_worse &= all(a[1] >= b[1] for a, b in zip(runs, runs[1:]))
        curves[graph.label] = [(ms, 100 * (size / graph.best_known - 1)) for ms, size in runs]
        rows.append([graph.label, *(f"{size:,} in {report.cell(ms)} ms" for ms, size in runs)])
    report.table("Size against time, k = 5", ["Graph", *(f"Effort {e}" for e in EFFORTS)], rows)
    PLOT.parent.mkdir(parents=True, exist_ok=True)
    PLOT.write_text(plot(curves))
    print("![Cover size against time](plots/effort.svg)\n")
    report.target("more effort never gives a larger cover", never_worse)
