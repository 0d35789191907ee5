"""Reading a file with the hccc command, and loading it, against psql's \\copy of the same file."""

import bz2
import gzip
import io
import json
import lzma
import statistics
import subprocess
import tempfile
import time
import zipfile
from collections.abc import Iterator
from datetime import datetime, timezone
from itertools import islice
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


def read_ms(path: Path, flags: list[str]) -> float:
    # With k = 3 and one pass, little time goes into the search, which is taken off.
    words = ["summary", "-q", "-f", str(path), "-k", "3", "--effort", "0", "--format", "json"]
    spent, printed = timed(HCCC, *words, *flags)
    summary = json.loads(printed)[0]
    return spent - float(summary["solve_ms"]) - float(summary["bound_ms"])


def measure(database: Database, path: Path, columns: str, flags: list[str]) -> list[float]:
    """Median milliseconds of \\copy, of reading until the graph is built, and of hccc load."""
    runs = []
    for _ in range(RUNS):
        database.execute(f"CREATE TABLE copied ({columns})")
        copy_ms, _ = timed("psql", "-Xq", "-c", f"\\copy copied FROM '{path}' (FORMAT csv, HEADER)")
        load_ms, _ = timed(HCCC, "load", str(path), "--table", "loaded", "--quiet")
        database.execute("DROP TABLE copied, loaded")
        runs.append((copy_ms, read_ms(path, flags), load_ms))
    return [statistics.median(column) for column in zip(*runs)]


def zipped(members: dict[str, str]) -> bytes:
    packed = io.BytesIO()
    with zipfile.ZipFile(packed, "w", zipfile.ZIP_DEFLATED) as archive:
        for name, text in members.items():
            archive.writestr(name, text)
    return packed.getvalue()


def workbook(rows: list[list[str]]) -> bytes:
    cell = "<c t='inlineStr'><is><t>{}</t></is></c>".format
    sheet = "".join(f"<row>{''.join(map(cell, row))}</row>" for row in rows)
    link = "<Relationship Id='1' Type='/worksheet' Target='sheet.xml'/>"
    return zipped(
        {
            "xl/workbook.xml": "<workbook><sheet name='Rows' id='1'/></workbook>",
            "xl/_rels/workbook.xml.rels": f"<Relationships>{link}</Relationships>",
            "xl/sheet.xml": f"<worksheet>{sheet}</worksheet>",
        }
    )


def compare_formats() -> None:
    header = ["src", "dst", "amount", "at"]
    rows = list(islice(payments(), 200_000))
    text = "".join(",".join(row) + "\n" for row in (header, *rows))
    forms = {
        "CSV": text.encode(),
        "gzip": gzip.compress(text.encode(), 6),
        "zip": zipped({"rows.csv": text}),
        "xz": lzma.compress(text.encode(), preset=1),
        "bzip2": bz2.compress(text.encode()),
        "JSON Lines": "\n".join(json.dumps(dict(zip(header, row))) for row in rows).encode(),
        "xlsx": workbook([header, *rows]),
    }
    results: list[list[object]] = []
    with tempfile.TemporaryDirectory() as folder:
        path = Path(folder, "edges")
        for label, content in forms.items():
            path.write_bytes(content)
            spent = statistics.median(read_ms(path, []) for _ in range(RUNS))
            if label == "CSV":
                csv_ms = spent
            results.append([label, len(content) / 1e6, spent, spent / csv_ms])
    report.table("200,000 payments in each format", ["Format", "MB", "ms", "Ratio to CSV"], results)


def compare_zip_with_folder() -> None:
    results: list[list[object]] = []
    worst = 0.0
    for count in (100, 1000):
        files = {f"{n}.csv": f"src,dst\n{n},{n + 1}\n" for n in range(count)}
        with tempfile.TemporaryDirectory() as outer:
            folder, archive = Path(outer, "files"), Path(outer, "files.zip")
            folder.mkdir()
            for name, text in files.items():
                (folder / name).write_text(text)
            archive.write_bytes(zipped(files))
            folder_ms, zip_ms = (
                statistics.median(read_ms(path, []) for _ in range(RUNS))
                for path in (folder, archive)
            )
        results.append([count, folder_ms, zip_ms, zip_ms / folder_ms])
        worst = max(worst, zip_ms / folder_ms)
    report.table("Small files", ["Files", "Folder ms", "zip ms", "Ratio"], results)
    report.at_most("the largest ratio of a zip archive to its folder", worst, 3)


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
            copy_ms, file_ms, load_ms = measure(database, path, columns, flags)
            rows.append(
                [
                    label,
                    path.stat().st_size / 1e6,
                    copy_ms,
                    file_ms,
                    file_ms / copy_ms,
                    load_ms,
                    load_ms / copy_ms,
                ]
            )
            worst = max(worst, file_ms / copy_ms)
    header = ["File", "MB", "`\\copy` ms", "`--file` ms", "Ratio", "`hccc load` ms", "Ratio"]
    report.table("Reading a CSV file", header, rows)
    report.at_most("the largest ratio of reading a file to \\copy", worst, 1)
    compare_formats()
    compare_zip_with_folder()
