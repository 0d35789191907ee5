"""Tracked covers: the time that a refresh takes and the log that it writes."""

from statistics import median

import report
from database import Database
from datasets import PAPER_GRAPHS, Graph

REFRESH = "SELECT cover_size FROM hccc_refresh('cost')"
NEW_ROWS = 20
RUNS = 3
# A call that takes this long needs no repeat.
STEADY_MS = 2000
UNCHANGED_SCANS = 4
CHANGED_EXPLAINS = 1.5


def written_by_refresh(database: Database) -> tuple[float, int, int]:
    """Milliseconds, the members written, and the bytes of log."""
    database.execute("BEGIN")
    plan = database.value(f"EXPLAIN (ANALYZE, WAL, TIMING OFF, FORMAT json) {REFRESH}")[0]
    members = database.value(
        "SELECT count(*) FROM hccc_store.members WHERE xmin = pg_current_xact_id()::xid"
    )
    database.execute("COMMIT")
    return plan["Execution Time"], members, plan["Plan"]["WAL Bytes"]


def measure(database: Database, graph: Graph) -> tuple[float, float, int, list[object]]:
    """Holds back a few random rows, and lets them arrive before each timed refresh."""
    table = database.graph(graph.file)
    database.execute(
        "CREATE UNLOGGED TABLE late AS SELECT *, ntile(%s) OVER () AS batch FROM (SELECT * FROM "
        f"{table} ORDER BY hashint8(src * 1000003 + dst) LIMIT %s) few;"
        f"CREATE UNLOGGED TABLE ledger AS SELECT * FROM {table} "
        "WHERE (src, dst) NOT IN (SELECT src, dst FROM late)",
        RUNS,
        RUNS * NEW_ROWS,
    )
    database.warm("ledger")
    size = database.value("SELECT cover_size FROM hccc_track('cost', 'ledger', 5)")
    scan_ms, unchanged_ms = database.against_count("ledger", REFRESH)
    _, idle_members, idle_log = written_by_refresh(database)

    explains, refreshes = [], []
    for batch in range(1, RUNS + 1):
        database.execute("INSERT INTO ledger SELECT src, dst FROM late WHERE batch = %s", batch)
        explains.append(database.milliseconds("SELECT count(*) FROM hccc_explain('ledger', 5)"))
        refreshes.append(written_by_refresh(database))
        if explains[-1] > STEADY_MS:
            break
    changed_ms, members, log = (median(column) for column in zip(*refreshes))
    database.execute("DROP TABLE late, ledger; SELECT hccc_untrack('cost')")
    scans, ratio = unchanged_ms / scan_ms, changed_ms / median(explains)
    return scans, ratio, idle_members, [graph.label, size, scans, idle_log, ratio, members, log]


def run(database: Database) -> None:
    results = {graph.label: measure(database, graph) for graph in PAPER_GRAPHS}
    header = ["Graph", "Cover", "Unchanged: scans", "Log, bytes"]
    header += [f"{NEW_ROWS} new rows: times `hccc_explain`", "Members written", "Log, bytes"]
    report.table("The cost of a refresh, k = 5", header, [row for *_, row in results.values()])
    for label, (scans, ratio, _, _) in results.items():
        report.at_most(f"an unchanged refresh of {label}, in scans,", scans, UNCHANGED_SCANS)
        report.at_most(f"a changed one of {label}, in `hccc_explain`s,", ratio, CHANGED_EXPLAINS)
    report.target("no unchanged refresh writes a member", not any(r[2] for r in results.values()))
