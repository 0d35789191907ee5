"""Tracked covers: how much a refresh changes, and how far 50 of them drift from a fresh cover."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from statistics import mean, median

import report
from database import Database
from datasets import PAPER_GRAPHS, Graph

GROWTH = 1.01
REFRESHES = 50
LIMIT_PERCENT = 3
SMALLER_GRAPHS, LARGER_GRAPHS = PAPER_GRAPHS[:4], PAPER_GRAPHS[4:]


@dataclass(frozen=True)
class Step:
    size: int
    changed_percent: float
    milliseconds: float


def forced_additions(database: Database) -> float:
    """A lower bound on the vertices that any refresh must add to the cover in `earlier`."""
    rest = "SELECT * FROM growing WHERE src NOT IN (TABLE earlier) AND dst NOT IN (TABLE earlier)"
    return float(database.value("SELECT lower_bound FROM hccc_summary(query => %s)", rest))


def start(database: Database, rows: int, refreshes: int) -> int:
    """Tracks so many of the shuffled rows that the refreshes end with all of them."""
    database.execute(
        "INSERT INTO growing SELECT src, dst FROM shuffled WHERE place <= %s",
        round(rows / GROWTH**refreshes),
    )
    track = "SELECT cover_size FROM hccc_track('bench', 'growing', 5)"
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


def each_shuffled(database: Database, graphs: Sequence[Graph]) -> Iterator[tuple[Graph, int]]:
    """Yields each graph and its row count, while its rows are in the table `shuffled`."""
    for graph in graphs:
        table = database.graph(graph.file)
        database.execute(
            "CREATE UNLOGGED TABLE growing (src bigint, dst bigint);"
            "CREATE UNLOGGED TABLE shuffled AS SELECT *, row_number() OVER "
            f"(ORDER BY md5(src || ' ' || dst)) AS place FROM {table}"
        )
        yield graph, database.cursor.rowcount
        database.execute("DROP TABLE growing, shuffled; SELECT hccc_untrack('bench')")


def one_refresh(database: Database) -> None:
    rows: list[list[object]] = []
    changed: dict[str, tuple[float, float]] = {}
    for graph, count in each_shuffled(database, PAPER_GRAPHS):
        before = start(database, count, 1)
        database.execute("CREATE TABLE earlier AS SELECT vertex::bigint FROM hccc_current")
        (step,) = grow(database, count, 1, before)
        reshuffled = database.value(
            "SELECT count(*) FROM earlier e "
            "FULL JOIN hccc_cover('growing', 5, id_type => NULL::bigint) c USING (vertex) "
            "WHERE e.vertex IS NULL OR c.vertex IS NULL"
        )
        shares = [100 * n / before for n in (forced_additions(database), reshuffled)]
        rows.append([graph.label, before, step.size, step.changed_percent, *shares])
        changed[graph.label] = (step.changed_percent, max(LIMIT_PERCENT, shares[0]))
        database.execute("DROP TABLE earlier")
    header = ["Graph", "Before", "After", "Changed, %"]
    header += ["Least possible, %", "`hccc_cover` changes, %"]
    report.table("One refresh after a random 1% of the edges arrive, k = 5", header, rows)
    for label, (percent, limit) in changed.items():
        report.at_most(f"the % of {label}'s cover that changes", percent, limit)


def many_refreshes(database: Database, graphs: Sequence[Graph]) -> None:
    rows: list[list[object]] = []
    drifts: dict[str, float] = {}
    sound = True
    for graph, count in each_shuffled(database, graphs):
        before = start(database, count, REFRESHES)
        steps = list(grow(database, count, REFRESHES, before))
        changed = [step.changed_percent for step in steps]
        fresh = database.value("SELECT count(*) FROM hccc_cover('growing', 5)")
        drifts[graph.label] = 100 * (steps[-1].size / fresh - 1)
        rows.append(
            [graph.label, before, steps[-1].size, fresh, drifts[graph.label]]
            + [mean(changed), max(changed), median(step.milliseconds for step in steps)]
        )
        sound &= database.value(
            "SELECT minimal AND vertices_entered + vertices_left = 0 FROM hccc_refresh('bench'), "
            "hccc_verify(ARRAY(SELECT vertex FROM hccc_current), 'growing', 5)"
        )
    header = ["Graph", "Before", "After", "Fresh", "Above fresh, %"]
    header += ["Mean changed, %", "Most changed, %", "Median ms"]
    report.table(f"{REFRESHES} refreshes, each after 1% more edges", header, rows)
    for label, percent in drifts.items():
        report.at_most(f"the % by which {label} ends above a fresh cover", percent, LIMIT_PERCENT)
    report.target("each last cover is valid and minimal, and unchanged rows change nothing", sound)


def run(database: Database) -> None:
    one_refresh(database)
    many_refreshes(database, SMALLER_GRAPHS)
