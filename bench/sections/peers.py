"""Listing cycles with hccc, DuckDB and igraph. Needs micromamba, which installs those two."""

import json
import shutil
import subprocess
from pathlib import Path

import report
from database import Database
from datasets import MissingData, data_file

BY_DEFAULT = False
ROOT = Path(__file__).parents[2]
PACKAGES = ("python-duckdb=1.5", "python-igraph=1.0")


def python_of_peers() -> Path:
    prefix = ROOT / "build" / "peers"
    if not (prefix / "bin" / "python").exists():
        if shutil.which("micromamba") is None:
            raise MissingData("put micromamba on the PATH, to install DuckDB and igraph from conda-forge")
        place = ["--root-prefix", str(ROOT / "build" / "conda"), "--prefix", str(prefix)]
        channel = ["--override-channels", "--channel", "conda-forge"]
        subprocess.run(["micromamba", "create", "--quiet", "--yes", *place, *channel, *PACKAGES], check=True)
    return prefix / "bin" / "python"


def run(database: Database) -> None:
    table = database.graph("wiki-Vote")
    command = [python_of_peers(), ROOT / "bench" / "peer_listing.py", data_file("wiki-Vote.txt.gz")]
    peers = json.loads(subprocess.check_output(command))
    own = []
    for name, options in (('`hccc_cycles`, `"hops": false`', '{"hops": false}'), ("`hccc_cycles`", "{}")):
        query = f"SELECT count(*) FROM hccc_cycles('{table}', 4, options => '{options}')"
        _, ms = database.against_count(table, query)
        own.append({"name": name, "cycles": database.cursor.fetchone()[0], "seconds": ms / 1000})
    rows = [[r["name"], r["cycles"], r["seconds"], r["seconds"] / own[0]["seconds"]] for r in own + peers]
    report.table("Listing wiki-Vote's cycles of 3 and 4 hops", ["Method", "Cycles", "Seconds", "Ratio"], rows)
    report.target("all list equally many cycles", len({row[1] for row in rows}) == 1)
    for name, _cycles, _seconds, ratio in rows[len(own) :]:
        report.at_least(f"the time of {name} over ours", ratio, 2)
