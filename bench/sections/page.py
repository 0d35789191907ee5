"""The time until a report with 200,000 rows is ready in Chromium, and until it answers a choice."""

import random
import statistics
import subprocess
import sys
import tempfile
import time
from collections.abc import Iterator
from pathlib import Path

import report
from database import Database

ROOT = Path(__file__).parents[2]
sys.path.append(str(ROOT / "test/cli"))

from browser import Browser

ROWS = 200_000
RUNS = 5
# Two frames later, the first one is on the screen.
DRAWN = "new Promise(done => requestAnimationFrame(() => requestAnimationFrame(done)))"


def one_group(chance: random.Random) -> Iterator[tuple[int, int]]:
    while True:
        a, b = chance.sample(range(5000), 2)
        yield from ((a, b), (b, a))


def triangles(_: random.Random) -> Iterator[tuple[int, int]]:
    return ((n, n - n % 3 + (n + 1) % 3) for n in range(ROWS + 1))


def write_ledger(path: Path, ends: Iterator[tuple[int, int]], chance: random.Random) -> None:
    with path.open("w") as file:
        file.write("sender,receiver,ts,amount\n")
        for _, (a, b) in zip(range(ROWS), ends):
            moment = 1_767_225_600 + chance.randrange(90 * 86400)
            file.write(f"acct-{a},acct-{b},{moment},{chance.lognormvariate(6, 1.2):.2f}\n")


def measure(browser: Browser, page: Path) -> tuple[float, float]:
    """In seconds: opening the page, and then its largest group."""
    browser.open(page)
    ready = browser.value(f"{DRAWN}.then(() => performance.now())") / 1000
    start = time.perf_counter()
    browser.value(f"choose(groups.reduce((a, b) => b.rowCount > a.rowCount ? b : a)); {DRAWN}")
    return ready, time.perf_counter() - start


def run(_: Database) -> None:
    rows: list[list[object]] = []
    slowest = 0.0
    browser = Browser()
    with tempfile.TemporaryDirectory() as folder:
        ledger, page = Path(folder, "ledger.csv"), Path(folder, "report.html")
        for label, shape in (("One group of 5,000", one_group), ("66,666 triangles", triangles)):
            chance = random.Random(1)
            write_ledger(ledger, shape(chance), chance)
            start = time.perf_counter()
            words = ["report", "--quiet", "--file", str(ledger), "-o", str(page)]
            subprocess.run([str(ROOT / "build/release/hccc"), *words], check=True)
            written = time.perf_counter() - start
            times = [measure(browser, page) for _ in range(RUNS)]
            ready, choice = (statistics.median(column) for column in zip(*times))
            rows.append([label, page.stat().st_size / 1e6, written, ready, choice])
            slowest = max(slowest, ready)
    browser.close()
    header = ["Accounts", "MB", "Written in s", "Ready in s", "Its largest group in s"]
    report.table("A report with no flags on 200,000 ring rows", header, rows)
    report.at_most("the seconds until the page is ready", slowest, 2)
