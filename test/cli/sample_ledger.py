"""An invented ledger with planted rings, for the report's tests and its picture.

To renew the picture: python3 test/cli/sample_ledger.py docs/report.png
"""

import base64
import random
import subprocess
import sys
import tempfile
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

from browser import Browser
from support import HCCC

FLAGS = ["--time", "sent_at", "--window", "14 days", "--amount", "amount", "--key", "id"]
FLAGS += ["--tolerance", "0.05,0"]


def sample_ledger() -> str:
    """Random payments, and rings in which money loses a small fee at each hop."""
    chance = random.Random(7)
    names = [f"acct-{n}" for n in range(1000, 1700)]
    rows: list[tuple[Any, ...]] = [
        (chance.uniform(0, 90), *chance.sample(names, 2), chance.lognormvariate(6, 1.2))
        for _ in range(9000)
    ]

    def plant(ring: list[str], day: float, amount: float) -> None:
        for source, target in zip(ring, ring[1:] + ring[:1]):
            day += chance.uniform(0.8, 2)
            amount *= chance.uniform(0.991, 0.999)
            rows.append((day, source, target, amount))

    plant(["shell-co", "acct-2101", "acct-2102"], 8, 98_000)
    plant(["shell-co", "acct-2110", "acct-2111", "broker"], 16, 74_000)
    plant(["broker", "acct-2120", "acct-2121", "acct-2122"], 25, 46_000)
    plant(["shell-co", "acct-2101", "acct-2102"], 34, 87_000)
    for _ in range(24):
        ring = chance.sample(names, chance.randint(3, 5))
        for _ in range(chance.randint(1, 3)):
            plant(ring, chance.uniform(0, 78), chance.uniform(4_000, 40_000))
    start = datetime(2026, 1, 1)
    return "id,sender,receiver,amount,sent_at\n" + "".join(
        f"{n},{source},{target},{amount:.2f},{start + timedelta(day):%Y-%m-%d %H:%M}\n"
        for n, (day, source, target, amount) in enumerate(sorted(rows), 1)
    )


def take_picture(picture: Path) -> None:
    with tempfile.TemporaryDirectory() as folder:
        ledger, page = Path(folder, "transfers.csv"), Path(folder, "report.html")
        ledger.write_text(sample_ledger())
        subprocess.run([HCCC, "report", "--file", ledger.name, "-o", page.name], check=True, cwd=folder)
        browser = Browser()
        try:
            browser.call("Emulation.setScrollbarsHidden", hidden=True)
            browser.open(page, 1400, 1290)
            picture.write_bytes(base64.b64decode(browser.call("Page.captureScreenshot")["data"]))
        finally:
            browser.close()


if __name__ == "__main__":
    take_picture(Path(sys.argv[1]))
