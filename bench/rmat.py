"""Synthetic graphs from the rmat program, as foreign tables that need no disk."""

import os
import shutil
from pathlib import Path

from database import Database


def foreign_table(database: Database, rows: int) -> str:
    # The server's user may not be able to enter the checkout.
    program = Path(os.environ["PGHOST"]) / "rmat"
    if not program.exists():
        shutil.copy(Path(__file__).parents[1] / "build" / "release" / "rmat", program)
    table = f"rmat_{rows}"
    database.execute(
        f"""CREATE EXTENSION IF NOT EXISTS file_fdw;
            CREATE SERVER IF NOT EXISTS programs FOREIGN DATA WRAPPER file_fdw;
            CREATE FOREIGN TABLE IF NOT EXISTS {table} (src bigint, dst bigint)
            SERVER programs OPTIONS (program %s)""",
        f"{program} {rows}",
    )
    return table


def stored_table(database: Database, rows: int) -> str:
    source = foreign_table(database, rows)
    database.execute(f"CREATE UNLOGGED TABLE IF NOT EXISTS {source}_stored AS TABLE {source}")
    database.warm(f"{source}_stored")
    return f"{source}_stored"
