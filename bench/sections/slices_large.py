"""A ledger of 200 million rows under a cap of 1 GB. HCCC_LEDGER_ROWS sets another size."""

import os
import shutil
import time

import report
from database import Database
from ledgers import PLANTED_RINGS, SMALL, Ledger

BY_DEFAULT = False
FULL_SIZE = 200_000_000
# The table, and the temporary files of hccc_summary and hccc_rows.
DISK_BYTES_PER_ROW = 100


def run(database: Database) -> None:
    size = int(os.environ.get("HCCC_LEDGER_ROWS", FULL_SIZE))
    free = shutil.disk_usage(database.value("SHOW data_directory")).free
    if free < size * DISK_BYTES_PER_ROW:
        report.target(f"{size * DISK_BYTES_PER_ROW / 1e9:.0f} GB of disk are free", False)
        return
    # An account has as many rows in a window as in the small ledger.
    ledger = Ledger(size, SMALL.accounts * size // SMALL.rows, has_planted_rings=True)
    cap_mb = 1024 * size // FULL_SIZE
    ledger.store(database, "history")
    database.execute(f"SET hccc.max_memory = '{cap_mb}MB'")
    scan_ms = min(database.milliseconds("SELECT count(*) FROM history") for _ in range(3))

    # Each gives the number of planted rings that it found, if it can tell.
    arguments = ledger.arguments()
    calls = {
        "hccc_cover": f"count(DISTINCT (-1 - v::bigint) / 4) FILTER (WHERE v::bigint < 0) AS found "
        f"FROM hccc_cover('history', {arguments}) v",
        "hccc_summary": f"NULL AS found, peak_bytes FROM hccc_summary('history', {arguments})",
        "hccc_rows": "count(*) FILTER (WHERE src < 0) / 4 AS found "
        f"FROM hccc_rows(NULL::history, {arguments})",
    }
    answers, scans = {}, {}
    rows: list[list[object]] = []
    for name, call in calls.items():
        start = time.perf_counter()
        answers[name] = database.row(f"SELECT {call}")
        seconds = time.perf_counter() - start
        scans[name] = seconds * 1000 / scan_ms
        rows.append([f"`{name}`", seconds, size / seconds / 1e6, scans[name], answers[name]["found"]])
    database.execute("RESET hccc.max_memory; DROP TABLE history")
    title = f"{size:,} rows in time order among {ledger.accounts:,} accounts, under {cap_mb} MB"
    report.table(title, ["Call", "Seconds", "Million rows a second", "Scans", "Planted rings"], rows)
    report.at_most("the peak in MB", answers["hccc_summary"]["peak_bytes"] / 2**20, cap_mb)
    report.at_most("the time of hccc_cover in scans", scans["hccc_cover"], 40)
    for name in ("hccc_cover", "hccc_rows"):
        report.at_least(f"the number of planted rings in {name}", answers[name]["found"], PLANTED_RINGS)
