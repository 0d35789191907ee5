"""Tracked covers: how much a refresh changes, and how far 50 of them drift from a fresh cover."""

from collections.abc import Iterator
from dataclasses import dataclass
from statistics import mean, median

import report
from database import Database
from datasets import PAPER_GRAPHS

GROWTH = 1.01
REFRESHES = 50
LIMIT_PERCENT = 3


@dataclass(frozen=True)
class Step:
    size: int
    changed_percent: float
    milliseconds: float


def summary(database: Database) -> tuple[int, float]:
    """The size of a fresh cover, and a lower bound on that of any."""
    row = database.row("SELECT cover_size, lower_bound FROM hccc_summary('growing', 5)")
    return row["cover_size"], row["lower_bound"]


def start(database: Database, rows: int, refreshes: int) -> int:
    """Tracks so many of the shuffled rows that the refreshes end with all of them."""
    database.execute("TRUNCATE growing")
    database.execute(
        "INSERT INTO growing SELECT src, dst FROM shuffled WHERE place <= %s",
        round(rows / GROWTH**refreshes),
    )
    track = "SELECT cover_size FROM hccc_track('bench', 'growing', 5, replace => true)"
    return int(database.value(track))


def grow(database: Database, rows: int, refreshes: int, size: int) -> Iterator[Step]:
    for left in range(refreshes, 0, -1):
        database.execute(
            "INSERT INTO growing SELECT src, dst FROM shuffled WHERE place > %s AND place <= %s",
            round(rows / GROWTH**left),
            round(rows / GROWTH ** (left - 1)),
        )
        milliseconds = database.milliseconds(
            "SELECT cover_size, vertices_entered + vertices_left FROM hccc_refresh('bench')"
        )
        new_size, changed = database.cursor.fetchone()
        yield Step(new_size, 100 * changed / size, milliseconds)
        size = new_size


def run(database: Database) -> None:
    database.execute("CREATE UNLOGGED TABLE growing (src bigint, dst bigint)")
    single: list[list[object]] = []
    series: list[list[object]] = []
    checks: list[tuple[str, float]] = []
    sound = True
    for graph in PAPER_GRAPHS:
        table = database.graph(graph.file)
        rows = database.value(f"SELECT count(*) FROM {table}")
        database.execute(
            "CREATE UNLOGGED TABLE shuffled AS SELECT *, row_number() OVER "
            f"(ORDER BY md5(src || ' ' || dst)) AS place FROM {table}"
        )

        before = start(database, rows, 1)
        database.execute("CREATE TABLE earlier AS SELECT vertex FROM hccc_current")
        (step,) = grow(database, rows, 1, before)
        fresh, bound = summary(database)
        reshuffled = database.value(
            "SELECT count(*) FROM earlier e FULL JOIN hccc_cover('growing', 5) c USING (vertex) "
            "WHERE e.vertex IS NULL OR c.vertex IS NULL"
        )
        least = max(0.0, 100 * (bound - before) / before)
        single.append(
            [graph.label, before, step.size, step.changed_percent, least, 100 * reshuffled / before]
        )
        claim = f"the % of {graph.label}'s cover that 1% more edges change"
        checks.append((claim, step.changed_percent))

        before = start(database, rows, REFRESHES)
        steps = list(grow(database, rows, REFRESHES, before))
        changed = [s.changed_percent for s in steps]
        drift = 100 * (steps[-1].size / fresh - 1)
        series.append(
            [graph.label, before, steps[-1].size, fresh, drift, mean(changed), max(changed)]
            + [median(s.milliseconds for s in steps)]
        )
        checks.append((f"the % by which {graph.label} ends above a fresh cover", drift))
        sound &= database.value(
            "SELECT minimal AND vertices_entered + vertices_left = 0 FROM hccc_refresh('bench'), "
            "hccc_verify(ARRAY(SELECT vertex FROM hccc_current), 'growing', 5)"
        )
        database.execute("DROP TABLE shuffled, earlier; SELECT hccc_untrack('bench')")
    database.execute("DROP TABLE growing")

    header = ["Graph", "Before", "After", "Changed, %"]
    header += ["Forced by the bound, %", "`hccc_cover` changes, %"]
    report.table("One refresh after a random 1% of the edges arrive, k = 5", header, single)
    header = ["Graph", "Before", "After", "Fresh", "Above fresh, %"]
    header += ["Mean changed, %", "Most changed, %", "Median ms"]
    report.table(f"{REFRESHES} refreshes, each after 1% more edges", header, series)
    for what, value in checks:
        report.at_most(what, value, LIMIT_PERCENT)
    report.target("each last cover is valid and minimal, and unchanged rows change nothing", sound)
