"""The default call on the graphs of `scale`, and the scheduled job on those that a table could hold."""

import os
import time

import report
import rmat
from backend import Backend
from database import Database

BY_DEFAULT = False
MOST_TRACKED_ROWS = 150_000_000
ARRIVING_SHARE = 1000


def default_call(database: Database, rows: int) -> list[object]:
    table = rmat.foreign_table(database, rows)
    count_s = database.milliseconds(f"SELECT count(*) FROM {table}") / 1000
    backend = Backend()
    start = time.perf_counter()
    cover = backend.value(f"SELECT count(*) FROM hccc_cover('{table}', 5)")
    call_s = time.perf_counter() - start
    return [rows, cover, call_s, call_s / count_s, backend.growth_bytes() / 2**20]


def scheduled_job(database: Database, rows: int) -> list[object]:
    source = rmat.foreign_table(database, rows)
    database.execute(
        f"""CREATE UNLOGGED TABLE ledger (LIKE {source}); CREATE UNLOGGED TABLE arriving (LIKE {source});
            WITH held AS (INSERT INTO ledger SELECT * FROM {source} RETURNING *)
            INSERT INTO arriving SELECT dst, src FROM held
            WHERE hashint8(src * 1000003 + dst) % {ARRIVING_SHARE} = 0"""
    )
    database.execute("VACUUM (FREEZE, ANALYZE) ledger")
    count_s = database.milliseconds("SELECT count(*) FROM ledger") / 1000
    backend = Backend()
    track_s = backend.milliseconds("SELECT hccc_track('scale', 'ledger', 5)") / 1000
    database.execute("INSERT INTO ledger TABLE arriving")
    refresh_s = backend.milliseconds("SELECT hccc_refresh('scale')") / 1000
    verdict = backend.row(
        """SELECT * FROM hccc_verify(
               ARRAY(SELECT vertex::bigint FROM hccc_current WHERE name = 'scale'), 'ledger', 5)"""
    )
    report.target(f"at {rows:,} rows the refreshed cover is valid and minimal", verdict["valid"] and verdict["minimal"])
    database.execute("SELECT hccc_untrack('scale'); DROP TABLE ledger, arriving")
    return [rows, track_s, track_s / count_s, refresh_s, refresh_s / count_s]


def run(database: Database) -> None:
    sizes = [int(float(size)) for size in os.environ.get("HCCC_ROWS", "15e6 150e6 1.47e9").split()]
    calls = [default_call(database, rows) for rows in sizes]
    report.table("The default call, streamed", ["Rows", "Cover", "Call s", "Scans", "Process growth MB"], calls)
    jobs = [scheduled_job(database, rows) for rows in sizes if rows <= MOST_TRACKED_ROWS]
    report.table("The scheduled job, on a stored table", ["Rows", "`hccc_track` s", "Scans", "Refresh s", "Scans"], jobs)
