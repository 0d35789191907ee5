"""Peak memory against 12 bytes an edge plus 64 a vertex, on graphs of unlike shapes."""

import report
import rmat
from backend import Backend
from database import Database

# A set-returning function in the select list streams, so the query itself holds no memory.
NUMBERS = "(SELECT generate_series(0::bigint, {} - 1)) numbers (n)"


def run(database: Database) -> None:
    source = rmat.foreign_table(database, 15_000_000)
    shapes = {
        "R-MAT": f"TABLE {source}",
        "R-MAT, each row 4 times": " UNION ALL ".join([f"TABLE {source}"] * 4),
        "One ring": f"SELECT n, (n + 1) % 5000000 FROM {NUMBERS.format(5_000_000)}",
        "Triangles": f"SELECT n, n / 3 * 3 + (n + 1) % 3 FROM {NUMBERS.format(4_500_000)}",
        "Two-way star": f"SELECT n / 2 * (n % 2), n / 2 * (1 - n % 2) FROM {NUMBERS.format(10**7)}",
        "Separate pairs": f"SELECT n, -1 - n FROM {NUMBERS.format(3_000_000)}",
    }
    rows: list[list[object]] = []
    shares, errors = [], []
    for label, query in shapes.items():
        backend = Backend()
        got = backend.row("""SELECT * FROM hccc_summary(query => %s, options => '{"effort": 0}')""", query)
        peak, growth = got["peak_bytes"], backend.growth_bytes()
        shares.append(peak / (12 * got["edges"] + 64 * got["vertices"]))
        errors.append(abs(peak / growth - 1) * 100)
        rows.append([label, got["edges"], got["vertices"], peak / 2**20, growth / 2**20, shares[-1]])
    header = ["Graph", "Edges", "Vertices", "`peak_bytes` MB", "Process growth MB", "Of the allowance"]
    report.table("Memory, one pass, k = 5, bigint ids", header, rows)
    report.at_most("the largest share of the allowance", max(shares), 1)
    report.at_most("the largest error of peak_bytes in percent", max(errors), 10)
