"""Tracked covers of each release, after an update or a restore: their sessions, their roles and their dumps."""

import os
import subprocess
import unittest
from collections.abc import Iterator

import psycopg2
from releases import NUMBERS, RELEASED, Database, for_each_release, released

# Each farm has one loop, so a cover lists the farms that it saw.
FARMS = """
    CREATE TABLE plain AS SELECT f AS src, f AS dst FROM unnest('{east,west}'::text[]) f;
    CREATE FUNCTION deep() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN current_setting('my.farm', true); END $$;
    CREATE FUNCTION shown() RETURNS text LANGUAGE plpgsql
    AS $$ DECLARE f text; BEGIN SHOW my.farm INTO f; RETURN f; EXCEPTION WHEN OTHERS THEN RETURN ''; END $$;
    CREATE FUNCTION harmless() RETURNS text LANGUAGE plpgsql AS $$ BEGIN RETURN 'east'; END $$;
    CREATE TABLE by_setting AS TABLE plain; ALTER TABLE by_setting ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON by_setting USING (src = current_setting('my.farm', true));
    CREATE TABLE by_role AS TABLE plain; ALTER TABLE by_role ENABLE ROW LEVEL SECURITY;
    CREATE POLICY p ON by_role USING (src = 'east' AND current_user = 'farmer');
    GRANT SELECT ON plain, by_setting, by_role TO PUBLIC;"""
OF_THE_SESSION = [
    "TABLE by_setting",
    "SELECT * FROM plain WHERE src = current_setting('my.farm')",
    "SELECT * FROM plain WHERE src = deep()",
    "SELECT * FROM plain WHERE src = shown()",
    "SELECT * FROM plain WHERE src = 'east' AND session_user = 'postgres'",
]
ORDINARY = [
    "TABLE by_role",
    "SELECT * FROM plain WHERE src = harmless() AND current_setting('TimeZone') = 'UTC' AND now() > '2000-01-01'",
]
STEP = "GRANT SELECT ON ALL TABLES IN SCHEMA hccc_store TO pg_database_owner"


def track(name: object, query: str) -> str:
    return f"SELECT hccc_track('{name}', query => $q${query}$q$, min_length => 1, replace => true);"


def new_role(database: Database) -> str:
    role = f"farmhand_{next(NUMBERS)}"
    database.run(f"CREATE ROLE {role} LOGIN")
    return role


def load(database: Database, dump: bytes) -> Database:
    psql = ["psql", "-Xq", "-v", "ON_ERROR_STOP=1", "-o", os.devnull, database.name]
    subprocess.run(psql, input=dump, check=True)
    return database


def ways_to_this_version(database: Database) -> Iterator[Database]:
    yield database.restored()
    yield load(database.restored("--schema-only"), database.dump("--data-only", "--disable-triggers"))
    database.update()
    yield database.restored("--inserts")
    yield database


def setUpModule() -> None:
    Database("CREATE ROLE farmer")


class TrackedTest(unittest.TestCase):
    def assert_old_covers_stay_true(self, database: Database) -> None:
        for setting in ("", "SET my.farm = 'west';"):
            for i, query in enumerate(OF_THE_SESSION + ORDINARY):
                refresh = f"{setting} SELECT hccc_refresh('{i}')"
                if query in ORDINARY:
                    database.run(refresh)
                    continue
                with self.assertRaisesRegex(psycopg2.Error, "hccc_track again", msg=query) as raised:
                    database.run(refresh)
                self.assertEqual(raised.exception.pgcode, "55000")
        self.assertEqual(database.run("SELECT DISTINCT vertex FROM hccc_current"), [("east",)])

    @for_each_release
    def test_a_cover_without_a_recorded_session_fails_if_it_reads_one(self, version: str) -> None:
        database = released(version)
        database.run(f"{FARMS} SET ROLE farmer; SET my.farm = 'east'")
        for i, query in enumerate(OF_THE_SESSION + ORDINARY):
            database.run(track(i, query))
        # The old library kept the entries that come before application_name.
        database.run("""RESET ROLE; UPDATE hccc_store.covers SET settings = settings[:18]""")
        self.assert_old_covers_stay_true(database)
        for current in ways_to_this_version(database):
            self.assert_old_covers_stay_true(current)
        database.run(f"SET ROLE farmer; SET my.farm = 'east'; {track(0, OF_THE_SESSION[0])} RESET ROLE")
        self.assertEqual(database.restored().run("SELECT run, cover_size FROM hccc_refresh('0')"), [(3, 1)])

    @for_each_release
    def test_every_cover_holds_on_to_its_role(self, version: str) -> None:
        database = released(version)
        leaver, heir = new_role(database), new_role(database)
        database.run(f"SET ROLE {leaver}; {track('r', 'VALUES (1, 1)')} RESET ROLE")
        for current in list(ways_to_this_version(database)):
            owned = f"SELECT count(*) FROM pg_type WHERE typowner = '{leaver}'::regrole AND typtype = 'e'"
            self.assertEqual(current.value(owned), 1)
            self.assertEqual(current.state_of(f"DROP OWNED BY {leaver}"), "2BP01")
            current.run(f"REASSIGN OWNED BY {leaver} TO {heir}; DROP OWNED BY {leaver}")
        database.run(f"DROP ROLE {leaver}")
        for current in (database, database.restored()):
            self.assertEqual(current.run("SELECT run, owner FROM hccc_refresh('r')"), [(2, heir)])

    @for_each_release
    def test_an_old_cover_gains_notes_and_columns_and_leads_can_join_it(self, version: str) -> None:
        database = released(version)
        database.run("""
            CREATE TABLE loans (id serial PRIMARY KEY, lender int, borrower int);
            INSERT INTO loans (lender, borrower) VALUES (1, 2), (2, 3), (3, 1), (4, NULL);
            SELECT hccc_track('r', 'loans', 5, 'auto', 'lender')""")
        for current in list(ways_to_this_version(database)):
            current.run("SELECT hccc_refresh('r'); ALTER TABLE loans ADD dst int; SELECT hccc_refresh('r')")
            definitions = "SELECT run, target FROM hccc_run_definitions ORDER BY run"
            self.assertEqual(current.run(definitions), [(2, "borrower"), (3, "borrower")])
            self.assertEqual(current.run("SELECT run FROM hccc_run_notes WHERE kind = '01H02' ORDER BY 1"), [(2,), (3,)])
            current.run("""SELECT hccc_track_leads('l', 'loans', 5, 'lender', 'borrower', options => '{"chance_share": 1}')""")
            current.run("SELECT hccc_decide('l', 1, 'escalated')")
            self.assertEqual(current.restored().run("SELECT state FROM hccc_cases"), [("escalated",)])

    def test_an_orphan_blocks_no_guard(self) -> None:
        database = released(RELEASED[-1])
        leaver = new_role(database)
        guards = {
            "own": ("edges => 'own'", f', "tracked_owner": "{leaver}"', ""),
            "unnamed": ("edges => 'unnamed'", "", ""),
            # Nothing ties this private cover to the table, so no ring is ignored.
            "queried": ("query => 'TABLE queried'", f', "tracked_owner": "{leaver}"', "23514"),
        }
        for table, (rows, owner, _) in guards.items():
            database.run(f"""
                CREATE TABLE {table} AS SELECT 1 AS src, 1 AS dst; ALTER TABLE {table} OWNER TO {leaver};
                SET ROLE {leaver}; SELECT hccc_track('{table}', {rows}, min_length => 1); RESET ROLE;
                CREATE TRIGGER g AFTER INSERT OR UPDATE ON {table} FOR EACH ROW
                EXECUTE FUNCTION hccc_guard('{{"min_length": 1, "tracked": "{table}"{owner}}}')""")
        database.run(f"REASSIGN OWNED BY {leaver} TO farmer; DROP OWNED BY {leaver}; DROP ROLE {leaver}")

        def check(current: Database) -> None:
            for table, (_, _, known_ring) in guards.items():
                self.assertEqual(current.state_of(f"INSERT INTO {table} VALUES (5, 6)"), "")
                self.assertEqual(current.state_of(f"INSERT INTO {table} VALUES (5, 5)"), "23514")
                self.assertEqual(current.state_of(f"INSERT INTO {table} VALUES (1, 2), (2, 1)"), known_ring)
            self.assertEqual(current.state_of("SELECT hccc_refresh('own')"), "42704")

        check(database)
        database.update()
        check(database)
        # The name of each deed is taken, so that no other deed can get it.
        self.assertEqual(database.run("SELECT name FROM hccc_store.owners WHERE holder IS NULL"), [])
        database.run("SELECT hccc_untrack(name, owner) FROM hccc_tracked WHERE owner = ''")
        self.assertEqual(database.run("TABLE hccc_tracked"), [])

    def test_each_notice_has_its_kind(self) -> None:
        database = released(RELEASED[-1])
        script = f"""
            GRANT USAGE ON SCHEMA hccc_store TO farmer; SET ROLE farmer; {track('r', 'VALUES (1, 1)')} RESET ROLE;
            ALTER EXTENSION hccc UPDATE; {track('r', 'VALUES (1, 1)')}
            SELECT 'no such role'::hccc_store.role_ref, 'no.such'::hccc_store.relation_ref"""
        psql = ["psql", "-Xq", "-v", "VERBOSITY=sqlstate", database.name]
        printed = subprocess.run(psql, input=script, text=True, capture_output=True, check=True).stderr
        self.assertEqual(printed.split()[1::2], ["01H33", "01H32", "01H30", "01H31"])

    def test_the_owner_of_a_database_can_dump_it(self) -> None:
        for version in (None, *RELEASED):
            database = released(version) if version else Database("CREATE EXTENSION hccc")
            owner = new_role(database)
            database.run(f"ALTER DATABASE {database.name} OWNER TO {owner}")
            database.update()
            self.assertEqual(database.restored("-U", owner).run("TABLE hccc_tracked"), [])
            database.run(track("r", "VALUES (4, 4)"))
            for flag in ("--no-comments", "--inserts"):
                refused = subprocess.run(["pg_dump", flag, "-U", owner, database.name], capture_output=True)
                self.assertNotEqual(refused.returncode, 0)
                self.assertIn(STEP.encode(), refused.stderr)
            database.dump("-U", owner, "--exclude-table-data=hccc_store.*")
            as_owner = f"SET LOCAL ROLE {owner};"
            for read in ("vertex FROM hccc_store.members", "* FROM hccc_store.dumped(NULL::hccc_store.covers)"):
                self.assertEqual(database.state_of(f"{as_owner} SELECT {read}"), "42501")

            database.run(f"{STEP}; SELECT hccc_store.revoke_grants()")
            self.assertEqual(database.restored("-U", owner).run("SELECT vertex FROM hccc_current"), [("4",)])
            for write in ("DELETE FROM hccc_store.runs", "SELECT hccc_store.untrack(10, 'r', NULL)"):
                self.assertEqual(database.state_of(f"{as_owner} {write}"), "42501")
