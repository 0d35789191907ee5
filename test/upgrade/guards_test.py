"""Guards of earlier releases, through the update and through a restore."""

import os
import re
import subprocess
import unittest

from releases import Database, released

EVERY = '"k": null, "min_length": 1'
# By table: the trigger's events and argument, and the kinds of warning that name it.
GUARDS: dict[str, tuple[str, str, list[str]]] = {
    "sound": ("AFTER INSERT OR UPDATE", f"'{{{EVERY}}}'", []),
    "timed": ("AFTER INSERT OR UPDATE", """'{"time": "at"}'""", []),
    "bare": ("AFTER INSERT OR UPDATE", "", ["01H20"]),
    "limited": ("AFTER INSERT OR UPDATE", """'{"k": 4}'""", ["01H20"]),
    "listed": ("AFTER INSERT OR UPDATE OF src, dst", "", ["01H20", "01H21"]),
    "inserts": ("AFTER INSERT", f"'{{{EVERY}}}'", ["01H21"]),
    "parent": ("AFTER INSERT OR UPDATE", f"'{{{EVERY}}}'", ["01H21"]),
    "child": ("AFTER INSERT OR UPDATE", f"'{{{EVERY}}}'", ["01H21"]),
    "misspelt": ("AFTER INSERT OR UPDATE", """'{"sorce": "src"}'""", ["01H21"]),
    "garbled": ("AFTER INSERT OR UPDATE", "'k = 3'", ["01H21"]),
    "early": ("BEFORE INSERT OR UPDATE", "", ["01H21"]),
    "ringed": ("AFTER INSERT OR UPDATE", f"'{{{EVERY}}}'", []),
}
BROKEN = ("misspelt", "garbled", "early")
WARNINGS = sorted((table, kind) for table, (_, _, kinds) in GUARDS.items() for kind in kinds)


def guarded(version: str) -> Database:
    database = released(version)
    for table in GUARDS:
        database.run(f"CREATE TABLE {table} (src int, dst int, at int DEFAULT 0)")
        database.run(f"INSERT INTO {table} VALUES (1, 2), (2, 3)")
    database.run("ALTER TABLE child INHERIT parent; INSERT INTO parent VALUES (3, 4)")
    database.run("INSERT INTO ringed VALUES (8, 9), (9, 8)")
    for table, (events, argument, _) in GUARDS.items():
        database.run(f"CREATE TRIGGER g {events} ON {table} FOR EACH ROW EXECUTE FUNCTION hccc_guard({argument})")
    return database


def warnings_of(database: Database, script: bytes) -> list[tuple[str, str]]:
    psql = ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-v", "VERBOSITY=verbose", "-o", os.devnull, database.name]
    printed = subprocess.run(psql, input=script, check=True, capture_output=True).stderr.decode()
    found = re.findall(r'WARNING:  (01H2\d): guard "g" on public\.(\w+) ', printed)
    return sorted((table, kind) for kind, table in found)


class GuardsTest(unittest.TestCase):
    def assert_whole(self, database: Database) -> None:
        self.assertEqual(database.value("SELECT count(*) FROM pg_trigger WHERE tgname = 'g'"), len(GUARDS))
        self.assertEqual(database.value("SELECT count(*) FROM ringed"), 4)
        for table in GUARDS.keys() - BROKEN:
            # These two would be detected first.
            if table != "child":
                database.run(f"ALTER TABLE {table} ADD source int, ADD target int")
            self.assertEqual(database.state_of(f"INSERT INTO {table} VALUES (1, 3)"), "", table)
            self.assertEqual(database.state_of(f"INSERT INTO {table} VALUES (3, 1)"), "23514", table)
            pair = database.state_of(f"INSERT INTO {table} VALUES (2, 1)")
            self.assertEqual(pair, "" if table == "timed" else "23514", table)
        self.assertEqual(database.state_of("INSERT INTO child VALUES (4, 1)"), "23514")

    def test_the_update_names_each_that_is_stricter_or_has_a_hole(self) -> None:
        for version in ("1.1.0", "1.2.0"):
            with self.subTest(version):
                database = guarded(version)
                self.assertEqual(warnings_of(database, b"ALTER EXTENSION hccc UPDATE"), WARNINGS)
                self.assert_whole(database)

    def test_a_restore_takes_them_all_and_also_reads_their_rows(self) -> None:
        expected = sorted([*WARNINGS, ("ringed", "01H21")])
        for version in ("1.1.0", "1.2.0"):
            with self.subTest(version):
                copy = Database()
                self.assertEqual(warnings_of(copy, guarded(version).dump()), expected)
                # None becomes stricter a second time.
                holes = [warning for warning in expected if warning[1] == "01H21"]
                self.assertEqual(warnings_of(Database(), copy.dump()), holes)
                self.assert_whole(copy)

    def test_pg_restore_takes_them_in_one_transaction_too(self) -> None:
        copy = Database()
        restore = ["pg_restore", "--single-transaction", "-d", copy.name]
        subprocess.run(restore, input=guarded("1.2.0").dump("-Fc"), check=True, capture_output=True)
        self.assert_whole(copy)
