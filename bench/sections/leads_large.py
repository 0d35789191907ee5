"""hccc_leads on ten times the rows: its time and its memory."""

import report
from backend import Backend
from database import Database
from shapes import ROWS, shape

BY_DEFAULT = False


def measure(database: Database, rows: int) -> tuple[float, float]:
    """Seconds, and bytes a row. Only private memory counts, as the table is in shared buffers."""
    call = f"SELECT count(*) FROM hccc_leads('{shape(database, 'skewed', rows)}')"
    backend = Backend()
    backend.execute(f"SELECT count(*) FROM {shape(database, 'skewed', rows)}")
    before = backend.growth_bytes()
    seconds = backend.milliseconds(call) / 1000
    return seconds, (backend.growth_bytes() - before) / rows


def run(database: Database) -> None:
    small, large = (measure(database, rows) for rows in (ROWS, 10 * ROWS))
    lines = [[f"{ROWS:,}", *small], [f"{10 * ROWS:,}", *large]]
    report.table("Leads on `skewed`", ["Rows", "Seconds", "Bytes a row"], lines)
    report.at_most("the step for ten times the rows", large[0] / small[0], 12)
    report.at_most("the bytes a row", max(small[1], large[1]), 250)
