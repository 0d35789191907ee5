"""The ledger of 3 million rows on three further servers: the rows that travel, and the time."""

import re
import subprocess
from contextlib import ExitStack, closing
from pathlib import Path
from typing import Any

import psycopg2

import report
from database import Database
from ledgers import COLUMNS, SMALL

SHARDS = 3


def cluster(*words: str) -> str:
    script = Path(__file__).resolve().parents[2] / "scripts/cluster.sh"
    return subprocess.run([script, *words], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def add_shard(database: Database, number: int, clean_up: ExitStack) -> Any:
    """Returns a cursor on the shard, which does not have the extension yet."""
    folder = cluster("create", "autovacuum=off")
    clean_up.callback(cluster, "destroy", folder)
    cluster("start", folder)
    begin, end = (SMALL.rows * n // SHARDS for n in (number, number + 1))
    connection = clean_up.enter_context(closing(psycopg2.connect(host=folder)))
    connection.autocommit = True
    shard = connection.cursor()
    shard.execute(f"CREATE UNLOGGED TABLE ledger AS {SMALL.select(begin, end)}")
    shard.execute("VACUUM (FREEZE, ANALYZE) ledger")
    database.execute(
        f"""CREATE SERVER shard{number} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                host '{folder}', dbname 'postgres', async_capable 'true', fetch_size '50000');
            CREATE USER MAPPING FOR CURRENT_USER SERVER shard{number} OPTIONS (user 'postgres');
            CREATE FOREIGN TABLE sharded{number} PARTITION OF sharded
                FOR VALUES FROM ({begin}) TO ({end}) SERVER shard{number} OPTIONS (table_name 'ledger')"""
    )
    return shard


def rows_sent(sql: str) -> int:
    """The rows that all foreign scans of a statement receive, as auto_explain counts them."""
    with closing(psycopg2.connect("")) as connection:
        connection.cursor().execute(
            f"""LOAD 'auto_explain'; SET auto_explain.log_level = notice; SET auto_explain.log_min_duration = 0;
                SET auto_explain.log_nested_statements = on; SET auto_explain.log_analyze = on; {sql}"""
        )
        plans = "".join(connection.notices)
    return sum(int(rows) for rows in re.findall(r"Foreign Scan.*\(actual .*rows=(\d+)", plans))


def run(database: Database) -> None:
    call = f"'sharded', {SMALL.arguments()}"
    cover = f"SELECT hccc_cover({call})"
    sent, rings, times = [], [], []
    with ExitStack() as clean_up:
        database.execute(f"CREATE EXTENSION postgres_fdw; CREATE TABLE sharded {COLUMNS} PARTITION BY RANGE (at)")
        clean_up.callback(database.execute, "DROP EXTENSION postgres_fdw CASCADE; DROP TABLE sharded")
        shards = [add_shard(database, number, clean_up) for number in range(SHARDS)]
        for has_extension in (False, True):
            for shard in shards if has_extension else []:
                shard.execute("CREATE EXTENSION hccc")
            sent.append(rows_sent(cover))
            rings.append(database.value(f"SELECT array_agg(cycle::text ORDER BY cycle) FROM hccc_cycles({call})"))
            times.append(min(database.milliseconds(cover) for _ in range(2)))
    report.table(
        "3 million rows on three shards, which share this machine's cores",
        ["Shards", "Rows sent", "Rings", "`hccc_cover` ms", "Of the time without"],
        [
            [way, sent[i], len(rings[i]), times[i], times[i] / times[0]]
            for i, way in enumerate(("Without the extension", "With the extension"))
        ],
    )
    report.target("shards without the extension send every row", sent[0] == SMALL.rows)
    report.target("both ways give the same rings", rings[0] == rings[1])
    report.at_most("the percentage of rows that travel", 100 * sent[1] / SMALL.rows, 5)
