"""What the upgrade tests share: databases of each release, made from its frozen script, under this library."""

import itertools
import os
import subprocess
import time
import unittest
from collections.abc import Callable
from pathlib import Path
from typing import Any

import psycopg2

ROOT = Path(__file__).resolve().parents[2]
INSTALL_SCRIPTS = ROOT / "test/upgrade/released"
UPDATE_SCRIPTS = ROOT / "sql/extension/released"
RELEASED = sorted(script.stem.split("--")[-1] for script in INSTALL_SCRIPTS.glob("*.sql"))
# It has no guard, and left the store open to default privileges and to its installer.
FIRST = "1.0.0"
NUMBERS = itertools.count()


class Database:
    def __init__(self, sql: str = "") -> None:
        self.name = f"upgrade_{os.getpid()}_{next(NUMBERS)}"
        subprocess.run(["createdb", self.name], check=True)
        self.connection = psycopg2.connect(dbname=self.name)
        self.connection.autocommit = True
        if sql:
            self.run(sql)

    def run(self, sql: str) -> list[tuple[Any, ...]]:
        with self.connection.cursor() as cursor:
            cursor.execute(sql)
            return list(cursor) if cursor.description else []

    def value(self, sql: str) -> Any:
        ((value,),) = self.run(sql)
        return value

    def wait_until(self, sql: str) -> None:
        deadline = time.monotonic() + 60
        while not self.value(sql):
            if time.monotonic() > deadline:
                raise TimeoutError(sql)
            time.sleep(0.02)

    def update(self) -> None:
        self.run("ALTER EXTENSION hccc UPDATE")

    def views(self) -> list[list[tuple[Any, ...]]]:
        names = self.run("SELECT viewname FROM pg_views WHERE viewname ~ '^v[0-9]+$' ORDER BY 1")
        return [self.run(f"SELECT v::text FROM {name} v ORDER BY 1") for (name,) in names]

    def state_of(self, sql: str) -> str:
        """The SQLSTATE of a failure, or an empty string. Nothing is kept."""
        try:
            self.run(f"BEGIN; {sql}; SET CONSTRAINTS ALL IMMEDIATE")
        except psycopg2.Error as error:
            return str(error.pgcode)
        finally:
            self.run("ROLLBACK")
        return ""

    def dump(self, *flags: str) -> bytes:
        return subprocess.check_output(["pg_dump", *flags, self.name])

    def restored(self, *flags: str) -> "Database":
        copy = Database()
        psql = ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-o", os.devnull, copy.name]
        subprocess.run(psql, input=self.dump(*flags), check=True)
        return copy


def released(version: str, before: str = "", clauses: str = "") -> Database:
    return Database(f"{before} CREATE EXTENSION hccc VERSION '{version}' {clauses}; RESET ROLE")


def for_each_release(test: Callable[[Any, str], None]) -> Callable[[Any], None]:
    def run(self: unittest.TestCase) -> None:
        for version in RELEASED:
            with self.subTest(version):
                test(self, version)

    return run


if not os.environ.get("PGHOST", "").startswith("/tmp/hccc-cluster."):
    raise RuntimeError("run this through test/upgrade/run.sh")
