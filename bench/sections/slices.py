"""A ledger of 3 million rows under a cap of 32 MB: the same rings, and the time that it takes."""

import report
from database import Database
from ledgers import SMALL

RINGS = "SELECT count(*) AS rings, md5(string_agg(cycle::text, '' ORDER BY cycle)) AS digest"


def run(database: Database) -> None:
    SMALL.store(database, "in_order")
    database.execute("CREATE UNLOGGED TABLE shuffled AS SELECT * FROM in_order ORDER BY hashint8(at)")
    database.execute("CREATE VIEW read_once AS SELECT * FROM shuffled WHERE random() >= 0")
    database.execute("VACUUM (FREEZE, ANALYZE) shuffled")
    scan_ms = min(database.milliseconds("SELECT count(*) FROM in_order") for _ in range(3))
    cases = [
        ("In time order", "in_order", "4GB"),
        ("In time order", "in_order", "32MB"),
        ("Shuffled, sorted by the server", "shuffled", "32MB"),
        ("Shuffled, in a view that is read once", "read_once", "32MB"),
    ]
    rows: list[list[object]] = []
    answers = set()
    for label, table, cap in cases:
        database.execute("SET hccc.max_memory = %s", cap)
        call = f"'{table}', {SMALL.arguments()}"
        found = database.row(f"{RINGS} FROM hccc_cycles({call})")
        summary = database.row(f"SELECT * FROM hccc_summary({call})")
        cover_ms = database.milliseconds(f"SELECT hccc_cover({call})")
        answers.add((found["digest"], summary["vertices"], summary["edges"]))
        peak = summary["peak_bytes"] / 2**20
        rows.append([label, cap, found["rings"], summary["cover_size"], peak, cover_ms, cover_ms / scan_ms])
    database.execute("RESET hccc.max_memory; DROP TABLE in_order, shuffled CASCADE")
    header = ["Rows", "Cap", "Rings", "Cover", "Peak MB", "`hccc_cover` ms", "Scans"]
    report.table("3 million rows among 2,048 accounts, over 500 windows, k = 5", header, rows)
    report.target("the rings, vertices and edges are the same under each cap", len(answers) == 1)
