"""The ledger of 3 million rows on three further servers: the rows that travel, and the time."""

import subprocess
from contextlib import ExitStack, closing
from pathlib import Path

import psycopg2

import report
from database import Database
from ledgers import COLUMNS, SMALL

SHARDS = 3


def cluster(*words: str) -> str:
    script = Path(__file__).resolve().parents[2] / "scripts/cluster.sh"
    return subprocess.run([script, *words], check=True, stdout=subprocess.PIPE, text=True).stdout.strip()


def add_shard(database: Database, number: int, clean_up: ExitStack) -> None:
    folder = cluster("create", "autovacuum=off")
    clean_up.callback(cluster, "destroy", folder)
    cluster("start", folder)
    begin, end = (SMALL.rows * n // SHARDS for n in (number, number + 1))
    with closing(psycopg2.connect(host=folder)) as connection:
        connection.autocommit = True
        shard = connection.cursor()
        shard.execute(f"CREATE EXTENSION hccc; CREATE UNLOGGED TABLE every_row AS {SMALL.select(begin, end)}")
        shard.execute("VACUUM (FREEZE, ANALYZE) every_row")
        arguments = SMALL.arguments(', "margins": true')
        shard.execute(f"CREATE VIEW candidates AS SELECT * FROM hccc_rows(NULL::every_row, {arguments})")
    database.execute(
        f"""CREATE SERVER shard{number} FOREIGN DATA WRAPPER postgres_fdw OPTIONS (
                host '{folder}', dbname 'postgres', async_capable 'true', fetch_size '50000');
            CREATE USER MAPPING FOR CURRENT_USER SERVER shard{number} OPTIONS (user 'postgres')"""
    )
    for table in ("every_row", "candidates"):
        database.execute(
            f"""CREATE FOREIGN TABLE {table}{number} PARTITION OF {table}
                FOR VALUES FROM ({begin}) TO ({end}) SERVER shard{number} OPTIONS (table_name '{table}')"""
        )


def run(database: Database) -> None:
    ways = {"Pull every row": "every_row", "Reduce on each shard": "candidates"}
    sent, rings, times = {}, {}, {}
    with ExitStack() as clean_up:
        database.execute("CREATE EXTENSION postgres_fdw")
        clean_up.callback(database.execute, "DROP EXTENSION postgres_fdw CASCADE")
        for table in ways.values():
            database.execute(f"CREATE TABLE {table} {COLUMNS} PARTITION BY RANGE (at)")
            clean_up.callback(database.execute, f"DROP TABLE {table}")
        for number in range(SHARDS):
            add_shard(database, number, clean_up)
        for table in ways.values():
            call = f"'{table}', {SMALL.arguments()}"
            sent[table] = database.value(f"SELECT count(*) FROM {table}")
            rings[table] = database.value(f"SELECT array_agg(cycle::text ORDER BY cycle) FROM hccc_cycles({call})")
            times[table] = min(database.milliseconds(f"SELECT hccc_cover({call})") for _ in range(2))
    report.table(
        "3 million rows on three shards, which share this machine's cores",
        ["Way", "Rows sent", "Rings", "`hccc_cover` ms", "Of the time to pull"],
        [[way, sent[t], len(rings[t]), times[t], times[t] / times["every_row"]] for way, t in ways.items()],
    )
    report.target("both ways give the same rings", rings["candidates"] == rings["every_row"])
    report.at_most("the percentage of rows that travel", 100 * sent["candidates"] / SMALL.rows, 5)
