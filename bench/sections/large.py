"""The scheduled job on ten million rows, in scans."""

import os
from collections.abc import Iterator

import report
import rmat
from database import Database
from shapes import shape

ROWS = int(float(os.environ.get("HCCC_LARGE_ROWS", "1e7")))
ARRIVING_SHARE = 1000
# Each call, with its target in scans. The refresh comes last, after the rows that were held back.
CALLS = {
    "One pass": ("""hccc_cover('ledger', 5, options => '{"effort": 0}')""", 4),
    "Default": ("hccc_cover('ledger', 5)", 10),
    "`hccc_explain`": ("hccc_explain('ledger', 5)", 15),
    "`hccc_track`": ("hccc_track('large', 'ledger', 5)", 16),
    "Refresh": ("hccc_refresh('large')", 4),
}
WIDE_TEXT = "'account-' || src AS src, 'account-' || dst AS dst, repeat(md5(src::text), 3) AS note"


def tables(database: Database) -> Iterator[tuple[str, str, str]]:
    """Each one's label, name and columns."""
    towns = shape(database, "towns", ROWS)
    yield "`towns`", towns, "src, dst"
    yield "The same, text ids on a wide table", towns, WIDE_TEXT
    yield "R-MAT", rmat.stored_table(database, ROWS), "src, dst"
    yield "`skewed`", shape(database, "skewed", ROWS), "src, dst"


def scans_of_calls(database: Database, table: str, columns: str) -> list[float]:
    rows = f"SELECT {columns} FROM {table} WHERE hashint8(src * 1000003 + dst) % {ARRIVING_SHARE}"
    database.execute(f"CREATE UNLOGGED TABLE ledger AS {rows} <> 0")
    database.warm("ledger")
    scan_ms, _ = database.against_count("ledger", "SELECT", runs=3)
    scans = []
    for name, (call, _target) in CALLS.items():
        if name == "Refresh":
            database.execute(f"INSERT INTO ledger {rows} = 0")
        scans.append(database.milliseconds(f"SELECT count(*) FROM {call}") / scan_ms)
    database.execute("DROP TABLE ledger; SELECT hccc_untrack('large')")
    return scans


def run(database: Database) -> None:
    results = {label: scans_of_calls(database, *source) for label, *source in tables(database)}
    rows: list[list[object]] = [[label, *scans] for label, scans in results.items()]
    report.table(f"Scans on {ROWS:,} rows, k = 5", ["Table", *CALLS], rows)
    for label, scans in results.items():
        for (name, (_call, target)), taken in zip(CALLS.items(), scans):
            report.at_most(f"{label}: {name}, in scans,", taken, target)
