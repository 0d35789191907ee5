"""The benchmark's connection: loads tables and times queries."""

import gzip
import re
import statistics
import time
from typing import Any

import psycopg2

from datasets import data_file

ID_EXPRESSIONS = {"text": "'account-' || {}", "uuid": "md5({}::text)::uuid"}


class Database:
    def __init__(self) -> None:
        self.connection = psycopg2.connect("")
        self.connection.autocommit = True
        self.cursor = self.connection.cursor()
        self._tables: set[str] = set()
        self.execute("CREATE EXTENSION IF NOT EXISTS hccc; CREATE EXTENSION IF NOT EXISTS pg_prewarm")

    def execute(self, sql: str, *parameters: object) -> None:
        self.cursor.execute(sql, parameters or None)

    def row(self, sql: str, *parameters: object) -> dict[str, Any]:
        self.execute(sql, *parameters)
        return dict(zip((c.name for c in self.cursor.description), self.cursor.fetchone()))

    def value(self, sql: str, *parameters: object) -> Any:
        self.execute(sql, *parameters)
        return self.cursor.fetchone()[0]

    def milliseconds(self, sql: str, *parameters: object) -> float:
        """One run, until the client has all rows."""
        start = time.perf_counter()
        self.execute(sql, *parameters)
        return (time.perf_counter() - start) * 1000

    def against_count(self, table: str, sql: str, runs: int = 7) -> tuple[float, float]:
        """Median milliseconds of a serial count(*) and of `sql`, which take turns after a warm-up."""
        count = f"SELECT count(*) FROM {table}"
        pairs = [(self.milliseconds(count), self.milliseconds(sql)) for _ in range(runs + 1)][1:]
        return statistics.median(p[0] for p in pairs), statistics.median(p[1] for p in pairs)

    def warm(self, table: str) -> None:
        self.execute(f"VACUUM (FREEZE, ANALYZE) {table}")
        self.execute("SELECT pg_prewarm(%s)", table)

    def load(self, file: str, columns: str, copy_options: str) -> str:
        """Copies a gzip file of the data folder into a warm table, once, and returns its name."""
        table = re.sub(r"\W", "_", file.split(".")[0]).lower()
        if table not in self._tables:
            with gzip.open(data_file(file)) as lines:
                self.execute(f"CREATE UNLOGGED TABLE {table} ({columns})")
                self.cursor.copy_expert(f"COPY {table} FROM STDIN ({copy_options})", lines)
            self.warm(table)
            self._tables.add(table)
        return table

    def graph(self, name: str, id_type: str = "bigint") -> str:
        """The table (src, dst) of an edge list, with bigint, text or uuid ids."""
        base = self.load(f"{name}.txt.gz", "src bigint, dst bigint", "DELIMITER ' '")
        if id_type == "bigint":
            return base
        table = f"{base}_{id_type}"
        if table not in self._tables:
            ends = ", ".join(f"{ID_EXPRESSIONS[id_type].format(c)} AS {c}" for c in ("src", "dst"))
            self.execute(f"CREATE UNLOGGED TABLE {table} AS SELECT {ends} FROM {base}")
            self.warm(table)
            self._tables.add(table)
        return table

    def mathoverflow(self) -> str:
        """The table (src, dst, ts) of sx-mathoverflow."""
        columns = "src bigint, dst bigint, ts bigint"
        return self.load("sx-mathoverflow.csv.gz", columns, "FORMAT csv, HEADER")
