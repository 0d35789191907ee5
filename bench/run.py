"""Runs the benchmark's sections against the server that PGHOST names, and prints their tables.

A section is a module in sections/ with a docstring and a function run(database).
"""

import argparse
import importlib
import os
import sys
import time
from pathlib import Path

import report
from database import Database
from datasets import MissingData

# What `make bench` runs by itself, in under 10 minutes.
QUICK = ("speed", "cliffs", "evidence", "edges", "order", "live", "stability_cost", "slices", "rings")


def hardware() -> str:
    lines = Path("/proc/cpuinfo").read_text().splitlines()
    model = next((x.split(":")[1].strip() for x in lines if x.startswith("model name")), "unknown")
    memory = os.sysconf("SC_PHYS_PAGES") * os.sysconf("SC_PAGE_SIZE") / 2**30
    return f"{model}, {os.cpu_count()} cores, {memory:.0f} GiB"


def main() -> int:
    paths = sorted((Path(__file__).parent / "sections").glob("[a-z]*.py"))
    sections = {path.stem: importlib.import_module(f"sections.{path.stem}") for path in paths}
    summaries = (f"  {name:12} {(m.__doc__ or '').splitlines()[0]}" for name, m in sections.items())
    parser = argparse.ArgumentParser(
        prog="make bench ARGS=",
        epilog="sections:\n" + "\n".join(summaries),
        formatter_class=argparse.RawDescriptionHelpFormatter,
    )
    parser.add_argument("section", nargs="*", help=f"by default {' '.join(QUICK)}; or all")
    chosen = parser.parse_args().section or list(QUICK)
    if chosen == ["all"]:
        chosen = [name for name, module in sections.items() if getattr(module, "BY_DEFAULT", True)]
    if unknown := set(chosen) - set(sections):
        parser.error(f"no such section: {', '.join(sorted(unknown))}")

    database = Database()
    print(f"{hardware()}. PostgreSQL {database.value('SHOW server_version')}.")
    for name in chosen:
        start = time.monotonic()
        try:
            sections[name].run(database)
        except MissingData as error:
            print(f"\nSkipped the rest of '{name}': {error}")
        print(f"\n'{name}' took {time.monotonic() - start:.0f} s.", flush=True)
    return report.conclude()


if __name__ == "__main__":
    sys.exit(main())
