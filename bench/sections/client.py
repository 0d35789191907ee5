"""Reading a file with the hccc command, and loading it, against psql's \\copy of the same file."""

import gzip
import json
import statistics
import subprocess
import tempfile
import time
from collections.abc import Iterator
from datetime import datetime, timezone
from pathlib import Path

import report
from database import Database
from datasets import data_file

ROOT = Path(__file__).parents[2]
HCCC = str(ROOT / "build/release/hccc")
RUNS = 5


def rows_of(name: str) -> Iterator[list[str]]:
    with gzip.open(data_file(name), "rt") as lines:
        yield from (line.replace(",", " ").split() for line in lines)


def payments() -> Iterator[list[str]]:
    rows = rows_of("sx-mathoverflow.csv.gz")
    next(rows)
    for n, (source, target, seconds) in enumerate(rows):
        moment = datetime.fromtimestamp(int(seconds), timezone.utc)
        yield [f"acct-{source}", f"acct-{target}", f"{n % 9000}.{n % 100:02}", f"{moment:%F %T}"]


def timed(*command: str) -> tuple[float, str]:
    start = time.perf_counter()
    printed = subprocess.run(command, check=True, stdout=subprocess.PIPE, text=True).stdout
    return (time.perf_counter() - start) * 1000, printed


def measure(database: Database, path: Path, columns: str, flags: list[str]) -> list[float]:
    """Median milliseconds of \\copy, of reading until the graph is built, and of hccc load."""
    runs = []
    for _ in range(RUNS):
        database.execute(f"CREATE TABLE copied ({columns})")
        copy_ms, _ = timed("psql", "-Xq", "-c", f"\\copy copied FROM '{path}' (FORMAT csv, HEADER)")
        # With k = 3 and one pass, little time goes into the search, which is not measured.
        _, summary = timed(
            HCCC, "summary", "-f", str(path), "-k", "3", "--effort", "0", "--format", "json", *flags
        )
        load_ms, _ = timed(HCCC, "load", str(path), "--table", "loaded", "--quiet")
        database.execute("DROP TABLE copied, loaded")
        runs.append((copy_ms, json.loads(summary)[0]["load_ms"], load_ms))
    return [statistics.median(column) for column in zip(*runs)]


def run(database: Database) -> None:
    subprocess.run(ROOT / "scripts/client.sh", check=True)
    graph = "web-NotreDame.txt.gz"
    timed_flags = ["--time", "at", "--window", "1 hour", "--amount", "amount", "--tolerance", "0.1"]
    cases: tuple[tuple[str, str, Iterator[list[str]], list[str]], ...] = (
        ("WND, integer ids", "src bigint, dst bigint", rows_of(graph), []),
        (
            "WND, text ids",
            "src text, dst text",
            ([f"account-{v}" for v in row] for row in rows_of(graph)),
            [],
        ),
        (
            "sx-mathoverflow, with amounts and times",
            "src text, dst text, amount numeric, at timestamp",
            payments(),
            timed_flags,
        ),
    )
    rows: list[list[object]] = []
    worst = 0.0
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges.csv")
        for label, columns, values, flags in cases:
            header = [column.split()[0] for column in columns.split(",")]
            path.write_text("".join(",".join(row) + "\n" for row in (header, *values)))
            copy_ms, read_ms, load_ms = measure(database, path, columns, flags)
            rows.append(
                [
                    label,
                    path.stat().st_size / 1e6,
                    copy_ms,
                    read_ms,
                    read_ms / copy_ms,
                    load_ms,
                    load_ms / copy_ms,
                ]
            )
            worst = max(worst, read_ms / copy_ms)
    header = ["File", "MB", "`\\copy` ms", "`--file` ms", "Ratio", "`hccc load` ms", "Ratio"]
    report.table("Reading a CSV file", header, rows)
    report.at_most("the largest ratio of reading a file to \\copy", worst, 1)
