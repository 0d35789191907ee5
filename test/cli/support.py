"""Runs the hccc command against a fresh database of the throwaway cluster that PGHOST names."""

import json
import os
import random
import shutil
import subprocess
import tempfile
import unittest
from datetime import datetime, timedelta
from pathlib import Path
from typing import Any

import psycopg2

ROOT = Path(__file__).resolve().parents[2]
HCCC = os.environ.get("HCCC", str(ROOT / "build/release/hccc"))
HERE_AND_THERE: list[list[str]] = [[], ["--local"]]


def random_transfers(
    seed: int, accounts: int = 40, rows: int = 170
) -> list[tuple[int, int, str, str]]:
    """Rows of source, target, amount and time, with two-way edges, repeats and tied times."""
    chance = random.Random(seed)
    ends = [(chance.randrange(accounts), chance.randrange(accounts)) for _ in range(rows)]
    ends += [(target, source) for source, target in ends[: rows // 8]] + ends[: rows // 8]
    start = datetime(2026, 3, 10, 9, 30)
    return [
        (
            *pair,
            f"{chance.randrange(900, 1300)}.50",
            str(start + timedelta(hours=6 * chance.randrange(40))),
        )
        for pair in ends
    ]


class ClientTest(unittest.TestCase):
    folder: Path
    database: str
    cursor: Any

    @classmethod
    def setUpClass(cls) -> None:
        if not os.environ.get("PGHOST", "").startswith("/tmp/hccc-cluster."):
            raise RuntimeError("run this through scripts/cluster.sh")
        cls.folder = Path(tempfile.mkdtemp(prefix="hccc-client-"))
        cls.addClassCleanup(shutil.rmtree, cls.folder)
        cls.database = cls.__name__.lower()
        cls.connect("postgres").execute(f"CREATE DATABASE {cls.database}")
        cls.cursor = cls.connect(cls.database)
        cls.cursor.execute(
            'CREATE SCHEMA "Graph Tools"; CREATE EXTENSION hccc SCHEMA "Graph Tools"'
        )
        os.environ["PGDATABASE"] = cls.database

    @classmethod
    def connect(cls, database: str) -> Any:
        connection = psycopg2.connect(dbname=database, client_encoding="UTF8")
        connection.autocommit = True
        cls.addClassCleanup(connection.close)
        return connection.cursor()

    def sql(self, statement: str, *parameters: object) -> list[Any]:
        self.cursor.execute(statement, parameters or None)
        return list(self.cursor) if self.cursor.description else []

    def write(self, name: str, content: str | bytes) -> str:
        path = self.folder / name
        path.write_bytes(content.encode() if isinstance(content, str) else content)
        return str(path)

    def run_hccc(
        self, *words: str, status: int = 0, stdin: bytes = b"", **variables: str
    ) -> tuple[str, str]:
        """Standard output and standard error."""
        done = subprocess.run(
            [HCCC, *words],
            input=stdin,
            capture_output=True,
            env=os.environ | variables,
            timeout=120,
        )
        self.assertEqual(done.returncode, status, f"{words}: {done.stderr!r}")
        return done.stdout.decode(), done.stderr.decode()

    def result(self, *words: str, stdin: bytes = b"") -> list[dict[str, Any]]:
        return list(json.loads(self.run_hccc(*words, "--format", "json", stdin=stdin)[0]))

    def cover(self, *words: str, stdin: bytes = b"") -> list[str]:
        return [row["vertex"] for row in self.result("cover", *words, stdin=stdin)]

    def assert_fails(self, status: int, parts: list[str], *words: str) -> None:
        printed, messages = self.run_hccc(*words, status=status)
        self.assertEqual(printed, "")
        for part in parts:
            self.assertIn(part, messages)
